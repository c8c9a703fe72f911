import { headerKey } from '../../../http/index.ts';
import type { Attempt } from '../attempt.ts';
import type { Config } from '../schema/index.ts';

export type Pairs = [name: string, value: string][];

type ArgumentGroup = 'authorization_query' | 'token_post' | 'introspection_post' | 'userinfo_query';

function zip(names: readonly string[] | null, values: readonly string[] | null): Pairs {
  return (names ?? []).map((name, index) => [name, values?.[index] ?? '']);
}

export function configuredHeaders(
  config: Config,
  endpoint: 'discovery' | 'token' | 'introspection' | 'userinfo',
): Record<string, string> {
  const pairs = zip(config[`${endpoint}_headers_names`], config[`${endpoint}_headers_values`]);
  return Object.fromEntries(pairs.map(([name, value]) => [headerKey(name), value]));
}

/** The configured headers, and over them those that the caller is allowed to pass on. */
export function extraHeaders(
  { config, parameters }: Attempt,
  endpoint: 'token' | 'introspection' | 'userinfo',
) {
  const headers = configuredHeaders(config, endpoint);
  for (const name of config[`${endpoint}_headers_client`] ?? []) {
    const value = parameters.header(name);
    if (value !== undefined) headers[headerKey(name)] = value;
  }
  return headers;
}

export async function callersArguments(
  { config, parameters }: Attempt,
  group: ArgumentGroup,
): Promise<Pairs> {
  const pairs: Pairs = [];
  for (const name of config[`${group}_args_client`] ?? []) {
    const found = await parameters.find(name, ['query', 'body']);
    if (found) pairs.push([name, found.value]);
  }
  return pairs;
}

/** The configured arguments, less those for which the caller's own take over. */
export function extraArguments(config: Config, group: ArgumentGroup, callers: Pairs): Pairs {
  const configured = zip(config[`${group}_args_names`], config[`${group}_args_values`]);
  return [...configured.filter(([name]) => !callers.some(([own]) => own === name)), ...callers];
}

/** Whether what the provider says about a token may depend on the rest of the request. */
export function passesCallersValues(config: Config): boolean {
  return [
    config.introspection_headers_client,
    config.introspection_post_args_client,
    config.userinfo_headers_client,
    config.userinfo_query_args_client,
  ].some((names) => names?.length);
}
