import { fingerprint } from '../../../crypto/index.ts';
import type { Attempt } from '../attempt.ts';
import type { Tokens } from '../identity.ts';
import { Refusal } from '../refusal.ts';
import { isSendableToken, unverifiedExpiry } from '../tokens/jwt.ts';

/** The token for the service, if the provider has an exchange endpoint. This is Kong's own protocol, not RFC 8693. */
export async function exchangeToken(
  attempt: Attempt,
  { access, expiresAt }: Tokens,
): Promise<string | undefined> {
  const { config, instance } = attempt;
  const endpoint = await instance.provider.discovery.find('token_exchange_endpoint');
  if (!endpoint || access === undefined) return undefined;
  const { url } = endpoint;
  const key = config.cache_token_exchange ? fingerprint('exchange', instance.answerScope, url, access) : null;

  const result = await instance.answers.get(config, key, async () => {
    const headers = { authorization: `Bearer ${access}` };
    const { status, text } = await instance.provider.http.send({ url, method: 'POST', headers });
    const value = text.trim();
    if (status === 200 && isSendableToken(value)) {
      return { value, notAfter: Math.min(expiresAt ?? Infinity, unverifiedExpiry(value) ?? Infinity) };
    }
    throw new Refusal([400, 401, 403].includes(status) ? 'token_refused' : 'provider_error', {
      parameter: 'token_exchange_endpoint',
      detail: `The token exchange endpoint answered ${status} and no token.`,
    });
  });
  attempt.holdsUntil(result.until);
  attempt.passed('token exchange');
  return result.value;
}
