import { escapeText, normalizePath } from './normalize-path.ts';
import { compileRegex, literalPrefix, respellForPaths } from './regex.ts';

export interface PathPattern {
  /** What every matching path starts with. Without a regex, that is the whole test. */
  prefix: string;
  regex: RegExp | null;
}

export interface HostPattern {
  /** Lower case, without a final dot. The first or last label may be `*`. */
  name: string;
  port: number | null;
}

/** Kong 2.8 takes a path with any other character for a regex; 3.x marks one with `~`. */
const PLAIN_PATH = /^\/[\w.~/%-]*$/;
/** PCRE's quoting, which spells a plain prefix that holds other characters. */
const QUOTED_PATH = /^~\/\\Q([^\\]*)\\E$/;
const HOST = /^(\[[0-9a-f:.]+\]|[\w*-]+(?:\.[\w*-]+)*)\.?(?::(\d+))?$/;

function regexOrProblem(source: string, flags: string, shown: string): RegExp | string {
  try {
    return compileRegex(source, flags);
  } catch (error) {
    return `invalid regex: '${shown}' (${(error as Error).message.split(': ').at(-1)})`;
  }
}

const regexSource = (path: string): string => respellForPaths(path.replace(/^~/, ''));

/** Whether the path is a regex by 2.8's rule alone, so that 3.x would read it as a plain prefix. */
export const isUnmarkedRegex = (path: string): boolean => path.startsWith('/') && !PLAIN_PATH.test(path);

/** Spells a path so that every character stands for itself. */
export const quotePath = (path: string): string =>
  isUnmarkedRegex(path) ? `~/\\Q${path.slice(1)}\\E` : path;

export const unquotePath = (path: string): string => path.replace(QUOTED_PATH, '/$1');

/** The literal start of a route's path, even of one that does not parse. */
export function pathPrefix(path: string): string {
  return QUOTED_PATH.test(path) ? escapeText(unquotePath(path)) : literalPrefix(regexSource(path));
}

// Each parser gives a pattern, or says what is wrong with the text.

export function parsePath(path: string): PathPattern | string {
  if (!/^~?\//.test(path)) return 'should start with: / (fixed path) or ~/ (regex path)';
  if (path.includes('//')) return 'must not have empty segments';
  if (PLAIN_PATH.test(path) || QUOTED_PATH.test(path)) {
    const prefix = normalizePath(escapeText(unquotePath(path)));
    return prefix === null ? `invalid url-encoded value: '${path}'` : { prefix, regex: null };
  }
  const regex = regexOrProblem(regexSource(path), 'y', path);
  return typeof regex === 'string' ? regex : { prefix: pathPrefix(path), regex };
}

export function parseHost(host: string): HostPattern | string {
  const [, name, port] = HOST.exec(host.toLowerCase()) ?? [];
  if (name === undefined) return `invalid hostname: ${host}`;
  if (port !== undefined && (Number(port) < 1 || Number(port) > 65_535)) return 'invalid port number';
  if (name.split('*').length > 2) return 'invalid wildcard: must have at most one wildcard';
  if (name.includes('*') && !name.startsWith('*.') && !name.endsWith('.*')) {
    return 'invalid wildcard: must be placed at leftmost or rightmost label';
  }
  return { name, port: port === undefined ? null : Number(port) };
}

/** Lower-case values, or the regex that a sole value starting with `~*` stands for. */
export function parseHeaderValues(values: readonly string[]): ReadonlySet<string> | RegExp | string {
  const [first] = values;
  if (values.length === 1 && first?.startsWith('~*')) return regexOrProblem(first.slice(2), 'i', first);
  return new Set(values.map((value) => value.toLowerCase()));
}
