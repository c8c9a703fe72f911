import { createPublicKey } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Browser, type DemoProvider, fetchTokens, request } from '../e2e/support/index.ts';

export const AUDIENCE = 'account';
export const USERS = Array.from({ length: 1000 }, (_, index) => ({
  username: `user-${index}`,
  password: 'doe',
}));

const AT_ONCE = 16;

async function times<T>(count: number, make: (index: number) => Promise<T>): Promise<T[]> {
  const made: T[] = [];
  while (made.length < count) {
    const batch = Array.from({ length: Math.min(AT_ONCE, count - made.length) }, (_, index) =>
      make(made.length + index),
    );
    made.push(...(await Promise.all(batch)));
  }
  return made;
}

/** Authorization values, each with an RS256 token of its own user. */
export function signedTokens(provider: DemoProvider, count: number): Promise<string[]> {
  return times(count, async (index) => `Bearer ${await provider.signToken({ sub: `user-${index}` })}`);
}

/** The same, with tokens that the provider has on record and so can introspect. */
export function issuedTokens(provider: DemoProvider): Promise<string[]> {
  return times(
    USERS.length,
    async (index) => `Bearer ${(await fetchTokens(provider, USERS[index])).access_token}`,
  );
}

/** Cookie values, each from a login of its own user. */
export function sessionCookies(url: string, cookieName: string): Promise<string[]> {
  return times(USERS.length, async (index) => {
    const browser = new Browser();
    const { status, text } = await browser.login(url, USERS[index]?.username);
    if (status !== 200) throw new Error(`A login at ${url} ended with ${status}: ${text}`);
    const own = browser.cookies.all().filter(({ name }) => name.startsWith(cookieName));
    return own.map(({ name, value }) => `${name}=${value}`).join('; ');
  });
}

export async function writePublicKey(provider: DemoProvider, folder: string) {
  const { body } = await request(provider.endpoint('jwks'));
  const key = body.keys.find(({ kty }: { kty: string }) => kty === 'RSA');
  const file = join(folder, 'public-key.pem');
  writeFileSync(file, createPublicKey({ key, format: 'jwk' }).export({ type: 'spki', format: 'pem' }));
  return { id: String(key.kid), file };
}
