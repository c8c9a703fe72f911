import { createSecretKey, randomUUID } from 'node:crypto';
import { exportJWK, generateKeyPair, importJWK, type JWK, SignJWT } from 'jose';
import type { Claims } from './options.ts';

export const SIGNING_ALGORITHMS = [
  ...(['HS256', 'HS384', 'HS512', 'RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512'] as const),
  ...(['ES256', 'ES384', 'ES512', 'EdDSA', 'Ed25519'] as const),
];

const KEY_KINDS = ['RS256', 'ES256', 'ES384', 'ES512', 'EdDSA'];

const kindOf = (algorithm: string) => algorithm.replace(/^[RP]S\d+$/, 'RS256').replace('Ed25519', 'EdDSA');

async function generate(kind: string): Promise<JWK> {
  const { privateKey } = await generateKeyPair(kind, { extractable: true });
  return { ...(await exportJWK(privateKey)), kid: randomUUID(), use: 'sig' };
}

/** New at each start, so that nothing a demo signed is trusted later. */
export async function generateKeys() {
  const keys = await Promise.all(KEY_KINDS.map(generate));
  return {
    jwks: { keys },
    async sign(claims: Claims, alg = 'RS256', secret = ''): Promise<string> {
      const jwk = keys[KEY_KINDS.indexOf(kindOf(alg))];
      const key = jwk ? await importJWK(jwk, alg) : createSecretKey(secret, 'utf8');
      return new SignJWT(claims).setProtectedHeader({ alg, typ: 'JWT', kid: jwk?.kid }).sign(key);
    },
  };
}

export type Keys = Awaited<ReturnType<typeof generateKeys>>;
