import * as jose from 'jose';
import type { Values } from '../../../schema/index.ts';

export interface Jwt {
  text: string;
  header: jose.ProtectedHeaderParameters;
  claims: Values;
}

/** Takes a token apart without believing any of it. Undefined for an opaque or encrypted token. */
export function decodeJwt(text: string): Jwt | undefined {
  try {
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
