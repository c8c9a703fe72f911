// A figure means nothing unless the contender does the work, so these throw if it lets a bad credential through.
import { bearer, type DemoProvider, type RequestOptions, request } from '../e2e/support/index.ts';

type Headers = RequestOptions['headers'];

async function prove(url: string, good: Headers, bad: Record<string, Headers>): Promise<void> {
  const answer = await request(url, { headers: good });
  if (answer.status !== 200)
    throw new Error(`${url} answered a good credential with ${answer.status}: ${answer.text}`);
  for (const [fault, headers] of Object.entries({ 'no credential': {}, ...bad })) {
    const { status } = await request(url, { headers });
    if (![302, 401, 403].includes(status)) throw new Error(`${url} answered ${fault} with ${status}`);
  }
}

export async function proveTokenChecks(url: string, provider: DemoProvider): Promise<void> {
  const good = await provider.signToken({ sub: 'user-0' });
  const changed = async (claims: object) => bearer(await provider.signToken({ sub: 'user-0', ...claims }));
  const other = await provider.signToken({ sub: 'user-1' });
  await prove(url, bearer(good), {
    'a wrong signature': bearer(other.replace(/[^.]+$/, good.slice(good.lastIndexOf('.') + 1))),
    'an expired token': await changed({ exp: Math.floor(Date.now() / 1000) - 3600 }),
    'another issuer': await changed({ iss: `${provider.issuer}/other` }),
    'another audience': await changed({ aud: 'other' }),
  });
}

/** For cookies and opaque tokens. */
export function proveAlterationCheck(
  url: string,
  header: string,
  [good = '']: readonly string[],
): Promise<void> {
  const altered = `${good.slice(0, -8)}${good.at(-8) === 'a' ? 'b' : 'a'}${good.slice(-7)}`;
  return prove(url, { [header]: good }, { 'an altered credential': { [header]: altered } });
}
