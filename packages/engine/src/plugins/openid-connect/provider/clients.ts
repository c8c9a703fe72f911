import type { JWK } from 'jose';
import { randomToken } from '../../../crypto/index.ts';
import type { Values } from '../../../schema/index.ts';
import type { ClientAuthMethod } from '../schema/common.ts';
import type { Config } from '../schema/index.ts';
import { secretOf, signAsClient } from './client-signing.ts';
import type { Metadata } from './documents.ts';
import type { Pairs } from './extra-arguments.ts';
import type { Answer } from './http-client.ts';
import type { Provider } from './provider.ts';

const ASSERTION_TYPE = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';
const ASSERTION_SECONDS = 60;

export interface Client {
  id: string;
  secret?: string | undefined;
  /** The secret as a key for HS signatures. */
  secretKey?: JWK | undefined;
  auth?: ClientAuthMethod | undefined;
  algorithm?: string | undefined;
  /** The configured key, or else the generated one for the algorithm. */
  key?: Values | undefined;
  hasOwnKey?: boolean;
  /** A caller named it, so the gateway's certificate must not vouch for it. */
  isCallers?: boolean;
}

export function clientsOf(config: Config, generatedKeys: readonly Values[]): Client[] {
  return (config.client_id ?? []).map((id, index) => {
    const algorithm = config.client_alg?.[index];
    const ownKey = config.client_jwk?.[index];
    const key = ownKey ?? generatedKeys.find((candidate) => candidate.alg === (algorithm ?? 'RS256'));
    const secret = config.client_secret?.[index];
    return {
      id,
      secret,
      secretKey: secret ? { kty: 'oct', k: Buffer.from(secret).toString('base64url') } : undefined,
      auth: config.client_auth?.[index],
      algorithm,
      // jose freezes a key that it has imported.
      key: key && structuredClone(key),
      hasOwnKey: ownKey !== undefined,
    };
  });
}

export type AuthenticatedEndpoint =
  | 'token_endpoint'
  | 'introspection_endpoint'
  | 'revocation_endpoint'
  | 'pushed_authorization_request_endpoint';

export function authMethodOf(
  config: Config,
  client: Client,
  endpoint: AuthenticatedEndpoint,
  metadata: Metadata,
) {
  const chosen = config[`${endpoint}_auth_method`] ?? client.auth;
  if (chosen) return chosen;
  if (client.secret === undefined && client.hasOwnKey) return 'private_key_jwt';
  if (client.secret === undefined)
    return config.tls_client_auth_cert_id === null ? 'none' : 'tls_client_auth';
  const supported =
    metadata[`${endpoint}_auth_methods_supported`] ?? metadata.token_endpoint_auth_methods_supported;
  const preferred = ['client_secret_basic', 'client_secret_post', 'client_secret_jwt'] as const;
  return preferred.find((method) => Array.isArray(supported) && supported.includes(method)) ?? preferred[0];
}

export interface ClientCall {
  endpoint: AuthenticatedEndpoint;
  client: Client;
  /** In place of the configured or discovered method. */
  method?: ClientAuthMethod;
  headers?: Record<string, string>;
  form: Pairs;
}

/** Posts a form to the provider with a client's proof of identity. */
export async function postAsClient(
  config: Config,
  provider: Pick<Provider, 'http' | 'discovery'>,
  call: ClientCall,
): Promise<Answer> {
  const { endpoint, client } = call;
  const asClient = !client.isCallers;
  const { url, published } = await provider.discovery.require(endpoint, asClient);
  const metadata = await provider.discovery.metadata();
  const method = call.method ?? authMethodOf(config, client, endpoint, metadata);
  const form = new URLSearchParams(call.form);
  const headers: Record<string, string> = {
    accept: 'application/json',
    ...call.headers,
    'content-type': 'application/x-www-form-urlencoded',
  };
  if (method === 'client_secret_basic') {
    // RFC 6749 wants both parts form-encoded. Many providers never decode them, so encode no more than needed.
    const pair = [client.id, secretOf(client)].map((part) =>
      encodeURIComponent(Buffer.from(part).toString()),
    );
    headers.authorization = `Basic ${btoa(pair.join(':'))}`;
  } else form.set('client_id', client.id);
  if (method === 'client_secret_post') form.set('client_secret', secretOf(client));
  if (method === 'client_secret_jwt' || method === 'private_key_jwt') {
    // Entra and Okta want the endpoint as the audience; Keycloak takes that too, except at revocation.
    // For a pushed request RFC 9126 names the issuer.
    const audience =
      endpoint === 'token_endpoint' || endpoint === 'introspection_endpoint' ? published : metadata.issuer;
    const claims = { iss: client.id, sub: client.id, aud: audience, jti: randomToken(16) };
    const using = method === 'client_secret_jwt' ? 'secret' : 'key';
    form.set('client_assertion_type', ASSERTION_TYPE);
    form.set('client_assertion', await signAsClient(client, using, { claims, seconds: ASSERTION_SECONDS }));
  }
  return provider.http.send({ url, method: 'POST', headers, body: form.toString(), asClient });
}
