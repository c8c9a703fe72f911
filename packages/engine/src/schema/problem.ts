import { distance } from 'fastest-levenshtein';

export type Path = readonly (string | number)[];

/** One thing wrong with an input. An empty path blames the entity as a whole. */
export interface Problem {
  path: Path;
  message: string;
}

/** A check across fields. It runs on values whose types are right, so it may trust them. */
export type Rule<T> = (values: T) => Problem | readonly Problem[] | undefined;

const LONGEST_NAME_WORTH_COMPARING = 80;

function closestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME_WORTH_COMPARING) return undefined;
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(wanted, candidate.toLowerCase());
    if (apart < bestDistance && apart < candidate.length) {
      best = candidate;
      bestDistance = apart;
    }
  }
  return best;
}

export function withSuggestion(message: string, name: string, candidates: Iterable<string>): string {
  const closest = closestName(name, candidates);
  return closest ? `${message} (did you mean '${closest}'?)` : message;
}
