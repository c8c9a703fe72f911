import { createContext, Script } from 'node:vm';
import { tokensOf } from './regex.ts';

const BUDGET_MS = 50;
/** Steps of backtracking that need no watching. */
const CHEAP_STEPS = 10_000_000;
const REPEAT = /^(?:[*+]|\{(\d+)(,?)(\d*)\})/;

export class RegexTimeout extends Error {
  override readonly name = 'RegexTimeout';
}

/** Whether V8 finishes it in linear time. The flag `l` exists only in a process that has switched that on. */
function isLinear({ source, flags }: RegExp): boolean {
  try {
    return Boolean(new RegExp(source, `${flags}l`));
  } catch {
    return false;
  }
}

/** The longest text on which trying every choice of the regex is still cheap. It errs towards short. */
export function cheapLength(regex: RegExp): number {
  if (isLinear(regex)) return Infinity;
  const tokens = tokensOf(regex.source);
  let choices = 1;
  // One pass over the text, and one more from each start unless it is anchored.
  let degree = regex.sticky ? 1 : 2;
  for (const [index, token] of tokens.entries()) {
    const previous = tokens[index - 1];
    const repeat = /^[*+{]$/.test(token) && REPEAT.exec(tokens.slice(index).join(''));
    if (token === '|' || (token === '?' && previous !== '(')) choices *= 2;
    if (!repeat) continue;
    if (previous === ')') return -1;
    const [, least, comma, most] = repeat;
    if (least === undefined || (comma && !most)) degree++;
    else if (most) choices *= Number(most) - Number(least) + 1;
  }
  return Math.floor((CHEAP_STEPS / choices) ** (1 / degree));
}

const cheapLengths = new WeakMap<RegExp, number>();
const call = new Script('job()');
let context: { job?: () => boolean } | undefined;

/** A script's timeout is the one thing that interrupts a regex. It starts a thread, so cheap matches go without. */
function watched(regex: RegExp, job: () => boolean): boolean {
  context ??= createContext({});
  context.job = job;
  const before = process.cpuUsage();
  for (;;) {
    try {
      return call.runInContext(context, { timeout: BUDGET_MS });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      // On a busy machine the time may have gone to other processes.
      if (process.cpuUsage(before).user / 1000 < BUDGET_MS / 2) continue;
      throw new RegexTimeout(`The regex ${regex} took more than ${BUDGET_MS} ms on this request`);
    }
  }
}

function matchesAny(regex: RegExp, texts: readonly string[]): boolean {
  regex.lastIndex = 0;
  for (const text of texts) if (regex.test(text)) return true;
  return false;
}

/** Tries an operator's regex on a client's texts. Throws rather than hold the worker, or guess at the answer. */
export function testBounded(regex: RegExp, texts: readonly string[]): boolean {
  let cheap = cheapLengths.get(regex);
  if (cheap === undefined) {
    cheap = cheapLength(regex);
    cheapLengths.set(regex, cheap);
  }
  let length = 0;
  for (const text of texts) length += text.length + 1;
  if (length <= cheap || length === 0) return matchesAny(regex, texts);
  return watched(regex, () => matchesAny(regex, texts));
}
