import { type JWK, SignJWT } from 'jose';
import type { Values } from '../../../schema/index.ts';
import { Refusal } from '../refusal.ts';
import type { Client } from './clients.ts';

const ALGORITHM_OF_CURVE: Readonly<Record<string, string>> = {
  'P-256': 'ES256',
  'P-384': 'ES384',
  'P-521': 'ES512',
  Ed25519: 'EdDSA',
};

export function secretOf({ id, secret }: Client): string {
  if (secret !== undefined) return secret;
  throw new Refusal('client_missing', {
    parameter: 'client_secret',
    detail: `Client '${id}' has no secret.`,
  });
}

export async function signAsClient(
  client: Client,
  using: 'secret' | 'key',
  { claims, seconds, type }: { claims: Values; seconds: number; type?: string },
): Promise<string> {
  const jwt = new SignJWT(claims).setIssuedAt().setExpirationTime(`${seconds}s`);
  if (using === 'secret') {
    const alg = client.algorithm?.startsWith('HS') ? client.algorithm : 'HS256';
    return jwt.setProtectedHeader({ alg, typ: type }).sign(Buffer.from(secretOf(client)));
  }
  const key: JWK = client.key ?? {};
  const alg = client.algorithm ?? key.alg ?? ALGORITHM_OF_CURVE[key.crv ?? ''] ?? 'RS256';
  return jwt
    .setProtectedHeader({ alg, typ: type, kid: key.kid })
    .sign(key)
    .catch((error: Error) => {
      const detail = `Client '${client.id}' has no key that can sign with ${alg}: ${error.message}`;
      throw new Refusal('client_missing', { parameter: 'client_jwk', detail });
    });
}
