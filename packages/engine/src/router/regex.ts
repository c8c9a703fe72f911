import { normalizeCharacter } from './normalize-path.ts';

/** An escape, a character class, a percent-escape or one character. */
const TOKEN = /\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|%[0-9a-fA-F]{2}|./gsu;
/** PCRE syntax that JavaScript reads as something else, or that only some releases of Node know. */
const FOREIGN = /\\[ACEGHKNPQRVXZaeghopvz]|\\x\{|\[:\w+:\]|\(\?[a-zA-Z-]+[:)]/;
const LEADING_IGNORE_CASE = /^(\/?)\(\?i\)/;
const ESCAPED_IN_PATHS = /^(?:%..|\\?(?:[^\x21-\x7e]|["<>`])|\\[\\^{|}])$/su;
const LITERAL = /^(?:[\w~!&',/:;=@%-]|\\\W)$/;
const QUANTIFIER = /^[?*+{]$/;

export const tokensOf = (source: string): string[] => source.match(TOKEN) ?? [];

/** Compiles the PCRE that Kong's routes hold. Throws for what JavaScript cannot match in the same way. */
export function compileRegex(pcre: string, flags: string): RegExp {
  const ignoreCase = LEADING_IGNORE_CASE.test(pcre) && !flags.includes('i');
  const source = pcre.replace(LEADING_IGNORE_CASE, '$1').replaceAll('(?P<', '(?<');
  const foreign = FOREIGN.exec(source.replace(/\\\W/g, '_'));
  if (foreign) throw new SyntaxError(`'${foreign[0]}' is not supported`);
  return new RegExp(source, ignoreCase ? `${flags}i` : flags);
}

/** Respells the literal characters of a regex as normalised paths spell them. */
export function respellForPaths(source: string): string {
  const tokens = tokensOf(source);
  const respelled = tokens.map((token, index) => {
    if (!ESCAPED_IN_PATHS.test(token)) return token;
    // The brackets of a named group are syntax.
    if (/^[<>]$/.test(token) && /\(\?P?<|\\k</.test(source)) return token;
    const literal = normalizeCharacter(token.replace(/^\\/, '')).replace(/[.-]/, '\\$&');
    return QUANTIFIER.test(tokens[index + 1] ?? '') ? `(?:${literal})` : literal;
  });
  return respelled.join('');
}

/** Text with which every match starts, by which the regex is indexed. */
export function literalPrefix(source: string): string {
  const tokens = tokensOf(source).flatMap((token) => (token[0] === '%' ? [...token] : token));
  let depth = 0;
  for (const token of tokens) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (token === '|' && depth === 0) return '';
  }
  let prefix = '';
  for (const [index, token] of tokens.entries()) {
    if (!LITERAL.test(token) || QUANTIFIER.test(tokens[index + 1] ?? '')) break;
    prefix += token.at(-1);
  }
  return prefix;
}
