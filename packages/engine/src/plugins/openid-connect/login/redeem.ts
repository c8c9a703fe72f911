import type { Attempt } from '../attempt.ts';
import type { Identity } from '../identity.ts';
import type { Pairs } from '../provider/extra-arguments.ts';
import { scopesOf } from '../provider/supported.ts';
import { replayTokenHeaders, requestTokens, tokenRequest } from '../provider/token-endpoint.ts';
import { Refusal } from '../refusal.ts';
import { checkSameSubject, expiryOf } from '../tokens/claims.ts';
import { verifyIdToken } from '../tokens/id-token.ts';
import { verifyTokenResponse } from '../tokens/token-response.ts';
import { type Login, releaseState } from './check-state.ts';
import { loginSecrets, redirectUriOf } from './state.ts';

/** Turns the provider's answer into verified tokens, for the code, hybrid and implicit response types. */
export async function redeemAnswer(attempt: Attempt, login: Login): Promise<Identity> {
  const types = attempt.config.response_type.join(' ').split(' ');
  try {
    if (types.includes('id_token') && !login.answer.id_token)
      throw new Refusal('id_token_missing', { parameter: 'response_type' });
    const identity = types.includes('code')
      ? await redeemCode(attempt, login, types.includes('id_token'))
      : await acceptImplicit(attempt, login, types.includes('token'));
    return { ...identity, login: login.state };
  } catch (error) {
    await releaseState(attempt, login);
    throw error;
  }
}

function expectationsOf(attempt: Attempt, { state, cookie }: Login) {
  const { nonce } = loginSecrets(attempt.instance, state, cookie.browserKey);
  return { method: 'authorization_code', clientIds: [state.clientId], nonce } as const;
}

/** Anyone can put a token in the browser's hands, so `ignore_signature` does not reach these. */
const throughBrowser = ({ config }: Attempt) =>
  ({ sender: 'caller', signature: config.verify_signature }) as const;

async function redeemCode(attempt: Attempt, login: Login, hybrid: boolean): Promise<Identity> {
  const { config, instance } = attempt;
  const { answer, state, cookie } = login;
  const { code, id_token: text = '' } = answer;
  if (!code) throw new Refusal('login_refused', { detail: "The provider's answer has no code." });
  const expected = expectationsOf(attempt, login);
  const hashes = { c_hash: code, at_hash: answer.access_token };
  const early = hybrid
    ? await verifyIdToken(attempt, text, { ...expected, ...throughBrowser(attempt), hashes })
    : undefined;

  const form: Pairs = [
    ['code', code],
    ['redirect_uri', redirectUriOf(attempt, state)],
  ];
  if (config.require_proof_key_for_code_exchange) {
    form.push(['code_verifier', loginSecrets(instance, state, cookie.browserKey).codeVerifier]);
  }
  const request = tokenRequest(
    attempt,
    'authorization_code',
    attempt.requireClient(),
    form,
    state.tokenArguments,
  );
  const response = await requestTokens(attempt, request);
  attempt.passed('code exchange');
  const identity = await verifyTokenResponse(attempt, response, {
    ...expected,
    sender: 'provider',
    signature: attempt.checksSignatures('authorization_code'),
    earlierIdToken: early && { text, verified: early },
  });
  if (!identity.idToken && scopesOf(config).includes('openid')) throw new Refusal('id_token_missing');
  if (early && identity.idToken) checkSameSubject(early.claims, identity.idToken.claims, 'second ID token');
  replayTokenHeaders(attempt, 'authorization_code', response);
  return identity;
}

async function acceptImplicit(attempt: Attempt, login: Login, withAccessToken: boolean): Promise<Identity> {
  const { id_token, access_token, token_type, expires_in } = login.answer;
  // The answer's scope is left out: no signature covers it.
  const body = withAccessToken ? { id_token, access_token, token_type, expires_in } : { id_token };
  const identity = await verifyTokenResponse(
    attempt,
    { body, headers: {}, receivedAt: Date.now() },
    {
      ...expectationsOf(attempt, login),
      ...throughBrowser(attempt),
      hashes: { c_hash: undefined, at_hash: body.access_token },
    },
  );
  const { tokens, accessToken, idToken } = identity;
  const latest =
    !accessToken && idToken && attempt.config.verify_claims ? expiryOf(idToken.claims) : undefined;
  // No signature covers expires_in either, so it may only shorten the session.
  if (latest !== undefined) tokens.expiresAt = Math.min(tokens.expiresAt ?? Infinity, latest);
  return identity;
}
