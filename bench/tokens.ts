import { createPublicKey } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bearer, type DemoProvider, request } from '../e2e/support/index.ts';
import type { Contender } from './contender.ts';

export const AUDIENCE = 'account';
export const TOKEN_COUNT = 1000;

export async function writeTokens(provider: DemoProvider, folder: string): Promise<string> {
  const signing = Array.from({ length: TOKEN_COUNT }, (_, user) =>
    provider.signToken({ sub: `user-${user}` }),
  );
  const file = join(folder, 'tokens.txt');
  writeFileSync(file, (await Promise.all(signing)).join('\n'));
  return file;
}

export async function writePublicKey(provider: DemoProvider, folder: string) {
  const { body } = await request(provider.endpoint('jwks'));
  const key = body.keys.find(({ kty }: { kty: string }) => kty === 'RSA');
  const file = join(folder, 'public-key.pem');
  writeFileSync(file, createPublicKey({ key, format: 'jwk' }).export({ type: 'spki', format: 'pem' }));
  return { id: String(key.kid), file };
}

/** A figure means nothing unless the contender does the work, so this throws if it lets a bad token through. */
export async function proveChecks(
  { name, url, checksTokens }: Contender,
  provider: DemoProvider,
): Promise<void> {
  const good = await provider.signToken();
  const answer = await request(url, { headers: bearer(good) });
  if (answer.status !== 200)
    throw new Error(`${name} answered a good token with ${answer.status}: ${answer.text}`);
  if (!checksTokens) return;

  const other = await provider.signToken({ sub: 'someone-else' });
  const bad = {
    'no token': {},
    'a wrong signature': bearer(other.replace(/[^.]+$/, good.slice(good.lastIndexOf('.') + 1))),
    'an expired token': bearer(await provider.signToken({ exp: Math.floor(Date.now() / 1000) - 3600 })),
    'another issuer': bearer(await provider.signToken({ iss: `${provider.issuer}/other` })),
    'another audience': bearer(await provider.signToken({ aud: 'other' })),
  };
  for (const [fault, headers] of Object.entries(bad)) {
    const { status } = await request(url, { headers });
    if (status !== 401 && status !== 403) throw new Error(`${name} answered ${fault} with ${status}`);
  }
}
