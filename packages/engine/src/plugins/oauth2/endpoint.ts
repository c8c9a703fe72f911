import { secretsEqual } from '../../crypto/index.ts';
import { jsonReply, type Reply } from '../../http/index.ts';
import type { Exchange, PluginContext } from '../../pipeline/index.ts';
import { type Application, applications } from './entities.ts';
import type { Oauth2Config } from './schema.ts';

const NO_STORE = { 'Cache-Control': 'no-store', Pragma: 'no-cache' };

/** One request to /oauth2/authorize or /oauth2/token. */
export interface EndpointCall {
  config: Oauth2Config;
  context: PluginContext;
  exchange: Exchange;
  /** From the body or else the query. An empty value counts as absent. */
  parameter(name: string): Promise<string | undefined>;
}

/** An RFC 6749 error. Its description is for the client. */
export class OauthError extends Error {
  readonly code: string;
  readonly status: number;

  constructor(code: string, description: string, status = 400) {
    super(description);
    this.code = code;
    this.status = status;
  }

  get members(): Record<string, string> {
    return { error: this.code, error_description: this.message };
  }
}

export function endpointReply(status: number, body: object, headers?: Reply['headers']): Reply {
  return jsonReply(status, body, { ...NO_STORE, ...headers });
}

export function findApplication(
  { context }: EndpointCall,
  clientId: string | undefined,
): Application | undefined {
  return clientId === undefined
    ? undefined
    : context.entities.findAll(applications, 'client_id', clientId)[0];
}

/** The user for whom the operator's own login application vouches. */
export async function provisionedUser({ config, parameter }: EndpointCall): Promise<string> {
  if (!secretsEqual((await parameter('provision_key')) ?? '', config.provision_key)) {
    throw new OauthError('invalid_provision_key', 'The provision_key is wrong');
  }
  const user = (await parameter('authenticated_userid'))?.trim();
  if (!user)
    throw new OauthError('invalid_authenticated_userid', 'The authenticated_userid parameter is missing');
  return user;
}

export async function requestedScope({ config, parameter }: EndpointCall): Promise<string | null> {
  const scopes = ((await parameter('scope')) ?? '').split(' ').filter(Boolean);
  const unknown = scopes.find((scope) => !config.scopes?.includes(scope));
  if (unknown !== undefined) throw new OauthError('invalid_scope', `The scope "${unknown}" is not offered`);
  if (scopes.length === 0 && config.mandatory_scope)
    throw new OauthError('invalid_scope', 'A scope is required');
  return scopes.join(' ') || null;
}

/** The service that tokens issued on this route are bound to. */
export function boundService({ config, exchange }: EndpointCall): { id: string } | null {
  if (config.global_credentials) return null;
  if (exchange.service) return { id: exchange.service.id };
  throw new OauthError(
    'invalid_request',
    'A route without a service issues tokens only with global_credentials',
  );
}
