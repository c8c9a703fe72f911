const NEEDS_WORK = /[^\w.~!$&'()*+,/:;=@[\]-]|\/[./]/;
const ESCAPE_OR_UNSAFE = /%[0-9a-f]{2}|[^\w.~!$&'()*+,/:;=@[\]-]/gi;
const UNRESERVED = /[\w.~-]/;
const MALFORMED = /%(?![0-9a-f]{2})|%00|[#?\0\u0100-\uffff]/i;
// Some servers decode %2F, read a backslash as a slash or cut a segment at ";", and only then resolve "..".
const DISGUISED_PARENT = /(?:\/|%2F|%5C)\.\.(?:$|\/|%2F|%5C|;|%3B)/;

const escapeByte = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;

function respell(found: string): string {
  if (found.length === 1) return escapeByte(found.charCodeAt(0));
  const decoded = String.fromCharCode(Number.parseInt(found.slice(1), 16));
  return UNRESERVED.test(decoded) ? decoded : found.toUpperCase();
}

function resolveSegments(path: string): string {
  const segments = path.split('/');
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === '..') kept.pop();
    else if (segment !== '' && segment !== '.') kept.push(segment);
  }
  const last = segments.at(-1);
  if (last === '' || last === '.' || last === '..') kept.push('');
  return `/${kept.join('/')}`;
}

/**
 * The one spelling of a path, given with a character for each byte. Null if servers could read it in more
 * than one way. The result is still escaped, so it goes to the service as it is.
 */
export function normalizePath(raw: string): string | null {
  if (raw[0] !== '/') return null;
  if (!NEEDS_WORK.test(raw)) return raw;
  if (MALFORMED.test(raw)) return null;
  const path = resolveSegments(raw.replace(ESCAPE_OR_UNSAFE, respell));
  return DISGUISED_PARENT.test(path) ? null : path;
}

/** Spells configured text as it travels in a path: spaces, controls and non-ASCII as escaped UTF-8. */
export function escapeText(text: string): string {
  return text.replace(/[^\x21-\x7e]+/g, (run) =>
    Array.from(new TextEncoder().encode(run), escapeByte).join(''),
  );
}

/** How a normalised path spells one character or `%XX` escape. */
export function normalizeCharacter(character: string): string {
  return escapeText(character).replace(ESCAPE_OR_UNSAFE, respell);
}
