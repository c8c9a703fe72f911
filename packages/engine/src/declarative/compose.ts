import { createRequire } from 'node:module';
import type { CST, LineCounter } from 'yaml';
import { FILE_LIMITS } from './limits/index.ts';

// The library's build for Node reads the environment at every token, which is slow, and prints the
// file with its secrets if LOG_TOKENS or LOG_STREAM happens to be set. Its other build does neither.
const load = createRequire(createRequire(import.meta.url).resolve('yaml/package.json'));
const { Composer, Lexer, Parser }: typeof import('yaml') = load('./browser/index.js');

/** Keys are compared later, where it takes linear time and the error has a path. */
const OPTIONS = { schema: 'core', merge: false, resolveKnownTags: false, uniqueKeys: false } as const;
/** Each is an Error with a stack, and a file of another kind can yield one for each character. */
const MOST_ERRORS_OF_A_KIND = 200;

export const TOO_DEEP = `values are nested more than ${FILE_LIMITS.depth} levels deep`;

/** What the files of one call have used of their limits. */
export interface Spent {
  tokens: number;
  expandedBytes: number;
}

export class OverLimit extends Error {
  readonly offset: number;

  constructor(message: string, offset: number) {
    super(message);
    this.offset = offset;
  }
}

function* tokensOf(text: string, lineCounter: LineCounter, spent: Spent): Generator<CST.Token> {
  const parser = new Parser(lineCounter.addNewLine);
  let errors = 0;
  lineCounter.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error' && ++errors > MOST_ERRORS_OF_A_KIND) return;
    }
    if (parser.stack.length > FILE_LIMITS.depth + 2) throw new OverLimit(TOO_DEEP, parser.offset);
    if (++spent.tokens > FILE_LIMITS.tokens) {
      throw new OverLimit(`the files hold more than ${FILE_LIMITS.tokens} tokens`, parser.offset);
    }
  }
  yield* parser.end();
}

type Report = (source: unknown, code: string, ...rest: unknown[]) => void;

/** The library's stages, run one token at a time so that they stop at a limit before the memory is spent. */
export function composeWithinLimits(text: string, lineCounter: LineCounter, spent: Spent) {
  const composer = new Composer(OPTIONS);
  // It has no option for this.
  const hooks = composer as unknown as { onError: Report };
  const { onError } = hooks;
  const counts = new Map<string, number>();
  hooks.onError = (source, code, ...rest) => {
    const count = (counts.get(code) ?? 0) + 1;
    counts.set(code, count);
    if (count <= MOST_ERRORS_OF_A_KIND) onError(source, code, ...rest);
  };
  return composer.compose(tokensOf(text, lineCounter, spent), true);
}
