import { findLiveToken } from '../../oauth2/access-tokens.ts';
import type { Attempt } from '../attempt.ts';
import type { Identity, Tokens } from '../identity.ts';
import { introspect } from '../provider/introspection.ts';
import { fetchUserInfo } from '../provider/user-info.ts';
import { Refusal } from '../refusal.ts';
import type { AuthMethod } from '../schema/common.ts';
import { expiryOf } from '../tokens/claims.ts';
import { unverifiedExpiry } from '../tokens/jwt.ts';

export function bareTokens(access: string, expiresAt: number | undefined): Tokens {
  return { access, accessVerified: false, issuedAt: Date.now(), expiresAt };
}

export async function byOauth2Plugin(attempt: Attempt, token: string): Promise<Identity> {
  const found = findLiveToken(attempt.instance.context.entities, token, attempt.exchange.service);
  if (!found) throw new Refusal('token_unknown');
  // Looking it up is cheap, and it may be bound to one service or be deleted at any time.
  attempt.holdsUntil(0);
  attempt.passed('oauth2 token');
  const { client_id: clientId, consumer } = found.application;
  const claims = {
    active: true,
    client_id: clientId,
    sub: found.token.authenticated_userid ?? undefined,
    scope: found.token.scope ?? undefined,
  };
  return {
    method: 'kong_oauth2',
    tokens: bareTokens(token, found.expiresAt),
    introspection: { claims },
    application: { consumerId: consumer.id, clientId },
  };
}

export async function byIntrospection(attempt: Attempt, token: string): Promise<Identity> {
  const introspection = await introspect(attempt, token);
  const expiresAt = attempt.config.verify_claims ? expiryOf(introspection.claims) : undefined;
  return { method: 'introspection', tokens: bareTokens(token, expiresAt), introspection };
}

export async function byUserInfo(attempt: Attempt, token: string): Promise<Identity> {
  const userInfo = await fetchUserInfo(attempt, token);
  return { method: 'userinfo', tokens: bareTokens(token, unverifiedExpiry(token)), userInfo };
}

/** A session that began with one of these holds no claims, so its token goes through the same check again. */
export const OPAQUE_TOKEN_CHECKS: Partial<Record<AuthMethod, typeof byUserInfo>> = {
  kong_oauth2: byOauth2Plugin,
  introspection: byIntrospection,
  userinfo: byUserInfo,
};
