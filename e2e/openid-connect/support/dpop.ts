import { createHash, generateKeyPairSync, randomUUID } from 'node:crypto';
import { calculateJwkThumbprint, SignJWT } from 'jose';
import { now } from './realm.ts';

export const digest = (data: string | Buffer) => createHash('sha256').update(data).digest('base64url');

/** A client's DPoP key. */
export async function dpopKey() {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const jwk = publicKey.export({ format: 'jwk' });
  const proof = (claims: object, header: object = {}) =>
    new SignJWT({ jti: randomUUID(), iat: now(), ...claims })
      .setProtectedHeader({ alg: 'ES256', typ: 'dpop+jwt', jwk, ...header })
      .sign(privateKey);
  return {
    jkt: await calculateJwkThumbprint(jwk),
    privateJwk: privateKey.export({ format: 'jwk' }),
    proof,
    /** For a GET of `url` with the token, with any part of the proof changed. */
    headers: async (token: string, url: string, claims: object = {}, header: object = {}) => ({
      authorization: `DPoP ${token}`,
      dpop: await proof({ htm: 'GET', htu: url, ath: digest(token), ...claims }, header),
    }),
  };
}
