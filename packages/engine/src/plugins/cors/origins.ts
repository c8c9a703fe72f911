import { testBounded } from '../../router/bounded-regex.ts';
import { compileRegex } from '../../router/regex.ts';
import type { Check } from '../../schema/index.ts';

const SCHEME = /^[a-z][\w+.-]*:\/\//i;
const LITERAL = /^(?:[a-z][\w+.-]*:\/\/)?(?:[\w.-]+|\[[0-9a-f]*:[0-9a-f:]+\])(?::\d+)?\/?$/i;
const DEFAULT_PORT = /^(?:(http:.*):80|(https:.*):443)$/;

/** As a browser would spell it. */
const normalize = (literal: string) => literal.toLowerCase().replace(/\/$/, '').replace(DEFAULT_PORT, '$1$2');

/** The origin that an entry spells out in full, if it does. */
export const exactOrigin = (entry: string) =>
  LITERAL.test(entry) && SCHEME.test(entry) ? normalize(entry) : undefined;

/** An entry, be it a regex or not, must match the whole origin, or all of it that follows the scheme. */
export function originTest(entry: string): (origin: string) => boolean {
  if (LITERAL.test(entry)) {
    const wanted = normalize(entry);
    return (origin) => origin === wanted || origin.replace(SCHEME, '') === wanted;
  }
  const { source, flags } = compileRegex(entry, '');
  const whole = new RegExp(`^(?:${source})$`, flags);
  return (origin) => testBounded(whole, [origin, origin.replace(SCHEME, '')]);
}

export const originEntry: Check<string> = (entry) => {
  if (entry === '*') return undefined;
  const hint = `'${entry}' is neither an origin nor a regex; for subdomains write https://.+\\.example\\.com`;
  // It compiles, but matches no subdomain.
  if (entry.includes('://*')) return hint;
  try {
    return void originTest(entry);
  } catch {
    return hint;
  }
};
