import { isValues } from '../../../schema/index.ts';
import type { Attempt } from '../attempt.ts';
import { quote, Refusal } from '../refusal.ts';
import { checkAudience, checkIssuer, checkTimes, requireClaims, secondsOf } from './claims.ts';
import { decodeJwt } from './jwt.ts';
import { verifySignature } from './signature.ts';

export const LOGOUT_EVENT = 'http://schemas.openid.net/event/backchannel-logout';
export const LOGOUT_TOKEN_AGE_MS = 600_000;

const invalid = (detail: string, received?: unknown) =>
  new Refusal('logout_token_invalid', {
    detail,
    ...(received !== undefined && { received: quote(received) }),
  });

/** OpenID Connect Back-Channel Logout, 2.6. No switch turns these checks off: anyone can call the endpoint. */
export async function verifyLogoutToken(attempt: Attempt, text: string) {
  const jwt = decodeJwt(text);
  if (!jwt) throw invalid('The request has no logout_token that is a JWT.');
  const { claims, header } = jwt;
  await verifySignature(attempt, jwt, 'caller');
  await checkIssuer(attempt, claims, 'login');
  const ours = attempt.instance.clients.map((client) => client.id);
  checkAudience(claims, ours);
  requireClaims(claims, 'logout token', ['iat', 'jti']);
  checkTimes(attempt.config, claims);
  const ageMs = Date.now() - (secondsOf(claims.iat) ?? 0) * 1000;
  if (Math.abs(ageMs) > LOGOUT_TOKEN_AGE_MS)
    throw invalid('The logout token was not issued in the last ten minutes.', claims.iat);

  if (!/^(application\/)?(logout\+)?jwt$/i.test(header.typ ?? 'JWT'))
    throw invalid('The token is of another type.', header.typ);
  const events = isValues(claims.events) ? claims.events : {};
  // Events are named by URIs. Keycloak puts a flag of its own beside the event.
  const others = Object.keys(events).filter((name) => name !== LOGOUT_EVENT && name.includes(':'));
  if (!isValues(events[LOGOUT_EVENT]) || others.length > 0)
    throw invalid('The token is not for the logout event alone.', Object.keys(events));
  if ('nonce' in claims) throw invalid('A logout token must have no nonce.');
  const [sub, sid] = [claims.sub, claims.sid].map((value) => (typeof value === 'string' ? value : undefined));
  if (sub === undefined && sid === undefined) throw invalid('The logout token has neither sub nor sid.');
  attempt.passed('logout token');
  const clientIds = ours.filter((id) => [claims.aud].flat().includes(id));
  return { iss: String(claims.iss), jti: claims.jti, sub, sid, clientIds };
}
