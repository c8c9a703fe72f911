import { closest, distance } from 'fastest-levenshtein';

/** The known name that `typed` most likely meant, if any is near. */
export function suggest(typed: string, known: readonly string[]): string | undefined {
  const nearest = closest(typed, known);
  if (distance(typed, nearest) <= Math.max(2, nearest.length / 3)) return nearest;
  return typed.length > 2 ? known.find((name) => name.startsWith(typed)) : undefined;
}
