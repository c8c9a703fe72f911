import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { KoaContextWithOIDC, Provider } from 'oidc-provider';
import type { Keys } from './keys.ts';
import type { Claims, DemoProviderOptions } from './options.ts';
import { MAX_RECORDS } from './storage.ts';

export const AUDIENCE = 'account';

/**
 * Keycloak's access tokens are JWTs that it also introspects, revokes and accepts for user info.
 * oidc-provider does those three for opaque tokens only. So its opaque token leaves as a signed JWT,
 * and the function returned here turns that JWT back on the way in.
 */
export function issueJwtAccessTokens(provider: Provider, keys: Keys, options: DemoProviderOptions) {
  const opaqueTokens = new LRUCache<string, string>({ max: MAX_RECORDS });

  provider.use(async (ctx, next) => {
    await next();
    const { oidc } = ctx as KoaContextWithOIDC;
    const token = oidc?.entities.AccessToken ?? oidc?.entities.ClientCredentials;
    if (!token || ctx.status !== 200) return;
    const body = ctx.body as Claims;

    if (oidc.route === 'introspection' && body.active) body.aud = token.extra?.aud;
    if (oidc.route !== 'token' || options.accessTokenFormat === 'opaque') return;

    const iat = Math.floor(Date.now() / 1000);
    const claims = {
      iss: provider.issuer,
      iat,
      exp: iat + Number(body.expires_in),
      jti: randomUUID(),
      typ: 'Bearer',
      azp: token.clientId,
      client_id: token.clientId,
      scope: token.scope,
      cnf: token.isSenderConstrained() ? { jkt: token.jkt, 'x5t#S256': token['x5t#S256'] } : undefined,
      ...token.extra,
    };
    const jwt = await keys.sign(claims, options.accessTokenAlgorithm, oidc.client?.clientSecret);
    opaqueTokens.set(jwt, String(body.access_token));
    body.access_token = jwt;
  });

  // A JWT from elsewhere must count as an unknown token, not as a malformed request.
  return (token: string) => opaqueTokens.get(token) ?? token.replaceAll('.', '-');
}
