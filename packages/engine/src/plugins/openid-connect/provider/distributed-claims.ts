import { fingerprint } from '../../../crypto/index.ts';
import { isValues, own, type Values } from '../../../schema/index.ts';
import type { Attempt } from '../attempt.ts';
import type { Tokens } from '../identity.ts';
import { outcomeOf, quote, Refusal } from '../refusal.ts';
import { checkTimes, expiryOf } from '../tokens/claims.ts';
import { decodeJwt, isSendableToken } from '../tokens/jwt.ts';
import { verifySignature } from '../tokens/signature.ts';
import { isHttpUrl } from './documents.ts';
import { jsonObject, plainUrl } from './http-client.ts';

const MOST_CLAIMS = 16;

/** Entra's pointer for users with too many groups is a Graph call with a shape of its own. */
const ENTRA_GROUPS = /\/getMemberObjects(\?|$)/;

/** The claims that `_claim_names` points to (OpenID Connect Core, 5.6.2). Those that fail are left out. */
export async function resolveDistributedClaims(
  attempt: Attempt,
  claims: Values,
  tokens: Tokens,
): Promise<Values> {
  const { _claim_names: names, _claim_sources: sources } = claims;
  if (!isValues(names) || !isValues(sources)) return {};
  const resolved: [string, unknown][] = [];
  for (const [name, sourceName] of Object.entries(names).slice(0, MOST_CLAIMS)) {
    const source = own(sources, String(sourceName));
    const found = await outcomeOf(readSource(attempt, isValues(source) ? source : {}, name, tokens));
    if (found instanceof Refusal) {
      if (found.isOutage) throw found;
      attempt.passedOver('distributed claims', found);
      attempt.holdsUntil(0);
    } else if (found.sub !== undefined && found.sub !== claims.sub) {
      throw new Refusal('subject_mismatch', { expected: quote(claims.sub), received: quote(found.sub) });
    } else resolved.push([name, own(found, name)]);
  }
  return Object.fromEntries(resolved);
}

async function readSource(attempt: Attempt, source: Values, name: string, tokens: Tokens): Promise<Values> {
  if (typeof source.JWT === 'string') return verifiedClaims(attempt, source.JWT);
  const { endpoint: url } = source;
  const token = typeof source.access_token === 'string' ? source.access_token : tokens.access;
  if (!isHttpUrl(url) || token === undefined || !isSendableToken(token)) {
    throw new Refusal('claim_unresolved', {
      detail: `The source of '${quote(name)}' has no usable endpoint.`,
    });
  }
  const { config, instance } = attempt;
  const key = fingerprint('distributed', instance.answerScope, url, token, name);
  const result = await instance.answers.get(config, key, async () => {
    const headers = { accept: 'application/jwt, application/json', authorization: `Bearer ${token}` };
    const entra = ENTRA_GROUPS.test(url);
    const { status, text } = await instance.provider.http.send(
      entra
        ? {
            url,
            method: 'POST',
            headers: { ...headers, 'content-type': 'application/json' },
            body: '{"securityEnabledOnly":false}',
          }
        : { url, headers },
    );
    if (status !== 200)
      throw new Refusal('claim_unresolved', { detail: `${plainUrl(url)} answered ${status}.` });
    const value = jsonObject(text) ?? (await verifiedClaims(attempt, text.trim()));
    const notAfter = Math.min(tokens.expiresAt ?? Infinity, expiryOf(value) ?? Infinity);
    return { value: entra ? { [name]: value.value } : value, notAfter };
  });
  attempt.holdsUntil(result.until);
  return result.value;
}

async function verifiedClaims(attempt: Attempt, text: string): Promise<Values> {
  const jwt = decodeJwt(text);
  if (!jwt) throw new Refusal('claim_unresolved', { detail: 'A claim source holds neither JSON nor a JWT.' });
  if (attempt.config.verify_signature) await verifySignature(attempt, jwt, 'provider');
  if (attempt.config.verify_claims) checkTimes(attempt.config, jwt.claims);
  return jwt.claims;
}
