import { headerKey } from '../../../http/index.ts';
import type { Values } from '../../../schema/index.ts';
import type { Attempt } from '../attempt.ts';
import { quote, Refusal } from '../refusal.ts';
import type { ClientAuthMethod, Grant } from '../schema/common.ts';
import { authMethodOf, type Client, postAsClient } from './clients.ts';
import { extraArguments, extraHeaders, type Pairs } from './extra-arguments.ts';
import { type Answer, jsonObject } from './http-client.ts';
import { requireSupport, scopesOf } from './supported.ts';

export interface TokenRequest {
  grant: Grant;
  client: Client;
  method?: ClientAuthMethod;
  headers: Record<string, string>;
  form: Pairs;
}

/** Not verified yet, and plain JSON, so that it can be cached and passed between workers. */
export interface TokenResponse {
  body: Values;
  headers: Answer['headers'];
  receivedAt: number;
}

const SECRET_ARGUMENTS = ['password', 'refresh_token', 'code', 'code_verifier'];

export function tokenRequest(
  attempt: Attempt,
  grant: Grant,
  client: Client,
  own: Pairs,
  callers: Pairs,
): TokenRequest {
  const { config } = attempt;
  const fixed: Pairs = [['grant_type', grant], ...own];
  const extra = extraArguments(config, 'token_post', callers).filter(
    ([name]) => !fixed.some(([set]) => set === name),
  );
  const scope = scopesOf(config).join(' ');
  const asksForScopes = grant === 'password' || grant === 'client_credentials';
  if (asksForScopes && scope && !extra.some(([name]) => name === 'scope')) fixed.push(['scope', scope]);
  return { grant, client, headers: extraHeaders(attempt, 'token'), form: [...fixed, ...extra] };
}

export async function requestTokens(
  { config, instance }: Attempt,
  request: TokenRequest,
): Promise<TokenResponse> {
  const { grant, client } = request;
  const metadata = await instance.provider.discovery.metadata();
  requireSupport(config, metadata, {
    grant_types_supported: ['auth_methods', grant],
    scopes_supported: ['scopes', ...scopesOf(config)],
    token_endpoint_auth_methods_supported: [
      'client_auth',
      request.method ?? authMethodOf(config, client, 'token_endpoint', metadata),
    ],
  });
  const answer = await postAsClient(config, instance.provider, { endpoint: 'token_endpoint', ...request });
  const body = jsonObject(answer.text);
  if (answer.status === 200 && typeof body?.access_token === 'string' && body.access_token !== '') {
    const { 'set-cookie': _, ...withoutCookies } = answer.headers;
    const keepsCookies = config.token_headers_replay?.some((name) => headerKey(name) === 'set-cookie');
    return { body, headers: keepsCookies ? answer.headers : withoutCookies, receivedAt: Date.now() };
  }
  throw explainFailure(request, answer.status, body);
}

function explainFailure(
  { grant, client, form }: TokenRequest,
  status: number,
  body: Values | undefined,
): Refusal {
  const error = typeof body?.error === 'string' ? body.error : undefined;
  const secrets = [
    client.secret,
    ...form.filter(([name]) => SECRET_ARGUMENTS.includes(name)).map(([, value]) => value),
  ];
  // Some providers quote the credential in their description.
  const description = secrets.reduce<string>(
    (text, secret) => (secret ? text.replaceAll(secret, '…') : text),
    typeof body?.error_description === 'string' ? `: ${body.error_description}` : '',
  );
  const detail = quote(
    `The token endpoint answered ${status} ${error ?? 'without tokens'} to the ${grant} grant${description}`,
  );
  // Keycloak answers 401 to a wrong password too, but calls that invalid_grant.
  const clientAtFault = error === 'invalid_client' || (status === 401 && error !== 'invalid_grant');
  if (clientAtFault)
    return new Refusal(grant === 'client_credentials' ? 'grant_refused' : 'client_rejected', { detail });
  const outage = error === undefined || error === 'temporarily_unavailable' || error === 'server_error';
  return new Refusal(outage ? 'provider_error' : 'grant_refused', { detail });
}

export function replayTokenHeaders(
  { config, exchange }: Attempt,
  grant: Grant,
  { headers }: TokenResponse,
): void {
  if (config.token_headers_grants?.length && !config.token_headers_grants.includes(grant)) return;
  for (const name of config.token_headers_replay ?? []) {
    const key = headerKey(name);
    const values = Object.hasOwn(headers, key) ? [headers[key] ?? []].flat() : [];
    const shownAs = `${config.token_headers_prefix ?? ''}${name}`.replaceAll('_', '-');
    for (const value of values) exchange.addResponseHeader(shownAs, value);
  }
}
