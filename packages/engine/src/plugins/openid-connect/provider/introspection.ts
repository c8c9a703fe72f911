import { fingerprint } from '../../../crypto/index.ts';
import { isValues } from '../../../schema/index.ts';
import type { Attempt } from '../attempt.ts';
import type { ProviderClaims } from '../identity.ts';
import { Refusal } from '../refusal.ts';
import { checkIssuer, checkTimes, expiryOf } from '../tokens/claims.ts';
import { readClaimsAnswer } from '../tokens/claims-answer.ts';
import { unverifiedExpiry } from '../tokens/jwt.ts';
import { type ClientCall, postAsClient } from './clients.ts';
import { callersArguments, extraArguments, extraHeaders, type Pairs } from './extra-arguments.ts';

/** RFC 7662, and RFC 9701 for signed results. */
export async function introspect(attempt: Attempt, token: string): Promise<ProviderClaims> {
  const { config, instance } = attempt;
  const hint: Pairs =
    config.introspection_hint === null ? [] : [['token_type_hint', config.introspection_hint]];
  const extra = extraArguments(
    config,
    'introspection_post',
    await callersArguments(attempt, 'introspection_post'),
  );
  const headers: Record<string, string> = {
    accept: config.introspection_accept,
    ...extraHeaders(attempt, 'introspection'),
  };
  const tokenName = config.introspection_token_param_name;
  const form: Pairs = [[tokenName, token], ...hint, ...extra.filter(([name]) => name !== tokenName)];
  // An Authorization header among the extra ones may stand in for a client.
  const client =
    attempt.client ?? (headers.authorization === undefined ? attempt.requireClient() : undefined);
  const key = config.cache_introspection
    ? fingerprint('introspection', instance.answerScope, client?.id, headers, form)
    : null;

  const result = await instance.answers.get(config, key, async () => {
    const value = await ask(attempt, { endpoint: 'introspection_endpoint', headers, form }, client);
    const expiry = expiryOf(value.claims);
    const notAfter = expiry ?? unverifiedExpiry(token);
    return { value, notAfter, lifetimeMs: expiry && expiry - Date.now() };
  });
  attempt.holdsUntil(result.until);
  const { claims } = result.value;
  if (config.verify_claims) {
    checkTimes(config, claims);
    if (claims.iss !== undefined) await checkIssuer(attempt, claims, 'access');
  }
  attempt.passed('introspection');
  return result.value;
}

async function ask(
  attempt: Attempt,
  call: Omit<ClientCall, 'client'>,
  client: ClientCall['client'] | undefined,
) {
  const { config, instance } = attempt;
  const { provider } = instance;
  const answer = client
    ? await postAsClient(config, provider, { ...call, client })
    : await provider.http.send({
        url: (await provider.discovery.require(call.endpoint)).url,
        method: 'POST',
        headers: { ...call.headers, 'content-type': 'application/x-www-form-urlencoded' },
        body: new URLSearchParams(call.form).toString(),
      });
  const detail = `The introspection endpoint answered ${answer.status}.`;
  if (answer.status === 401 || answer.status === 403) throw new Refusal('client_rejected', { detail });
  if (answer.status !== 200)
    throw new Refusal(answer.status === 400 ? 'token_refused' : 'provider_error', { detail });

  const result = await readClaimsAnswer(attempt, answer, 'introspection');
  const wrapped = result.jwt === undefined ? undefined : result.claims.token_introspection;
  const claims = isValues(wrapped) ? wrapped : result.claims;
  if (config.introspection_check_active && claims.active !== true) throw new Refusal('token_inactive');
  // Providers introspect refresh tokens too, whatever the hint says.
  const kind = [claims.token_type, claims.token_use, claims.typ].find((type) =>
    /^refresh/i.test(String(type)),
  );
  if (kind !== undefined) throw new Refusal('token_wrong_kind', { received: String(kind) });
  return { ...result, claims };
}
