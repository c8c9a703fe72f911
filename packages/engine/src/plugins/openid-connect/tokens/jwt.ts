import * as jose from 'jose';
import { isValues, type Values } from '../../../schema/index.ts';

export interface Jwt {
  text: string;
  header: jose.ProtectedHeaderParameters;
  claims: Values;
  /** Still encoded. Missing when the token strays from plain base64url, and so is left to jose. */
  parts?: { header: string; signature: string };
}

const PLAIN_FORM = /^([\w-]+)\.([\w-]+)\.([\w-]+)$/;
const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** A lone last character encodes nothing, and Node would pass over it. */
const isWhole = (part: string) => part.length % 4 !== 1;

/** Before Node 25, jose decodes base64 a byte at a time. */
function objectIn(part: string): Values {
  const value: unknown = JSON.parse(UTF8.decode(Buffer.from(part, 'base64url')));
  if (!isValues(value)) throw new TypeError('not a JSON object');
  return value;
}

/** Takes a token apart without believing any of it. Undefined for an opaque or encrypted token. */
export function decodeJwt(text: string): Jwt | undefined {
  const [, header, claims = '', signature = ''] = PLAIN_FORM.exec(text) ?? [];
  try {
    if (header !== undefined && [header, claims, signature].every(isWhole))
      return { text, claims: objectIn(claims), header: objectIn(header), parts: { header, signature } };
    return { text, claims: jose.decodeJwt(text), header: jose.decodeProtectedHeader(text) };
  } catch {
    return undefined;
  }
}

/** Good only for shortening how long something is kept. */
export function unverifiedExpiry(token: string): number | undefined {
  const exp = decodeJwt(token)?.claims.exp;
  return typeof exp === 'number' ? exp * 1000 : undefined;
}

/** Whether it can stand in a header as it is. */
export function isSendableToken(token: string): boolean {
  return /^[\x21-\x7e](?:[\x20-\x7e]*[\x21-\x7e])?$/.test(token);
}
