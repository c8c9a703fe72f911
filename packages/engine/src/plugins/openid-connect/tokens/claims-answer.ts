import type { Attempt } from '../attempt.ts';
import type { ProviderClaims } from '../identity.ts';
import { type Answer, jsonObject } from '../provider/http-client.ts';
import { Refusal } from '../refusal.ts';
import { checkAudience, checkIssuer } from './claims.ts';
import { decodeJwt } from './jwt.ts';
import { verifySignature } from './signature.ts';

/** Reads an introspection or user info answer, which is JSON or a JWT. */
export async function readClaimsAnswer(
  attempt: Attempt,
  answer: Answer,
  source: 'introspection' | 'userinfo',
): Promise<ProviderClaims> {
  const { config } = attempt;
  const claims = jsonObject(answer.text);
  if (claims) return { claims };
  const jwt = decodeJwt(answer.text.trim());
  if (!jwt)
    throw new Refusal('provider_error', {
      detail: `The ${source} endpoint sent neither JSON nor a signed JWT.`,
    });
  if (attempt.checksSignatures(source)) await verifySignature(attempt, jwt, 'provider');
  if (config.verify_claims) {
    if (jwt.claims.iss !== undefined) await checkIssuer(attempt, jwt.claims, 'login');
    // User info is addressed to whichever client owns the token; RFC 9701's result is addressed to us.
    if (jwt.claims.token_introspection && attempt.client) checkAudience(jwt.claims, [attempt.client.id]);
  }
  return { claims: jwt.claims, jwt: jwt.text };
}
