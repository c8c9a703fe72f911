import type { Attempt } from '../attempt.ts';
import type { Identity } from '../identity.ts';
import { refusalLifetimeMs } from '../provider/cache-policy.ts';
import { resolveDistributedClaims } from '../provider/distributed-claims.ts';
import { introspect } from '../provider/introspection.ts';
import { exchangeToken } from '../provider/token-exchange.ts';
import { fetchUserInfo } from '../provider/user-info.ts';
import { outcomeOf, Refusal } from '../refusal.ts';
import { checkSameSubject } from '../tokens/claims.ts';
import { consumerPaths } from './admission.ts';
import { findClaim, userSources } from './claim-sources.ts';
import { unmetClaimRule } from './rules.ts';

/** Asks the provider for whatever this route needs and the credential did not bring. */
export async function gatherClaims(attempt: Attempt, found: Identity): Promise<Identity> {
  const { config, instance } = attempt;
  const identity = { ...found };
  const { access } = identity.tokens;
  // The provider knows nothing of the oauth2 plugin's tokens, and must not be sent them.
  if (identity.application) return identity;

  if (access !== undefined && !identity.introspection) {
    if (config.introspect_jwt_tokens && identity.accessToken)
      identity.introspection = await introspect(attempt, access);
    else if (wantsIntrospection(attempt, identity)) {
      const endpoint = attempt.client && (await instance.provider.discovery.find('introspection_endpoint'));
      if (endpoint)
        identity.introspection = await ifOffered(attempt, 'introspection', introspect(attempt, access));
    }
  }
  if (
    access !== undefined &&
    !identity.userInfo &&
    (config.search_user_info || instance.headerPlan.wants('user_info'))
  ) {
    identity.userInfo = await ifOffered(
      attempt,
      'user info',
      fetchUserInfo(attempt, access, identity.tokens),
    );
    // Entra gives one user different subjects in its two tokens, and user info follows the ID token.
    const known = (identity.idToken ?? identity.accessToken ?? identity.introspection)?.claims;
    if (identity.userInfo && known?.sub !== undefined)
      checkSameSubject(known, identity.userInfo.claims, 'user info');
  }
  if (config.resolve_distributed_claims) {
    for (const claims of userSources(identity).reverse()) {
      const resolved = await resolveDistributedClaims(attempt, claims, identity.tokens);
      identity.distributedClaims = { ...identity.distributedClaims, ...resolved };
    }
  }
  return identity;
}

/** After authorization, so that the provider does no work for a caller who is refused. */
export async function withExchangedToken(attempt: Attempt, identity: Identity): Promise<Identity> {
  return identity.application
    ? identity
    : { ...identity, exchangedToken: await exchangeToken(attempt, identity.tokens) };
}

function wantsIntrospection({ config, instance }: Attempt, identity: Identity): boolean {
  if (instance.headerPlan.wants('introspection')) return true;
  if (config.login_action !== 'upstream' && config.login_tokens?.includes('introspection')) return true;
  if (identity.accessToken) return false;
  const sources = userSources(identity);
  const needed = [
    ...consumerPaths(config),
    config.authenticated_groups_claim,
    ...instance.headerPlan.claimPaths,
  ];
  const lacksClaim = needed.some((path) => path?.length && findClaim(sources, path) === undefined);
  return lacksClaim || unmetClaimRule(config, identity) !== undefined;
}

/** A provider may decline to say more about a good token: machine tokens have no user info. An outage still ends the request. */
async function ifOffered<T>(attempt: Attempt, step: string, asking: Promise<T>): Promise<T | undefined> {
  const outcome = await outcomeOf(asking);
  if (!(outcome instanceof Refusal)) return outcome;
  if (!['token_refused', 'token_inactive', 'client_rejected'].includes(outcome.reason)) throw outcome;
  attempt.passedOver(step, outcome);
  attempt.withheld ??= outcome;
  attempt.holdsUntil(Date.now() + refusalLifetimeMs(attempt.config));
  return undefined;
}
