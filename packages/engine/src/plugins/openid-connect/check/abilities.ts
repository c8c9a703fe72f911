import { authMethodOf } from '../provider/clients.ts';
import type { EndpointName } from '../provider/discovery.ts';
import { fetchKeys } from '../provider/documents.ts';
import { configuredHeaders } from '../provider/extra-arguments.ts';
import { plainUrl } from '../provider/http-client.ts';
import { scopesOf, unsupportedValue } from '../provider/supported.ts';
import { outcomeOf, quote, Refusal } from '../refusal.ts';
import { AUTH_METHODS, type AuthMethod, GRANTS } from '../schema/common.ts';
import { isSigningKey } from '../tokens/signature.ts';
import { advised, type Finding, failed, failedWith, passed } from './findings.ts';
import { enabledOf, type Subject } from './subject.ts';

const NEEDED_ENDPOINTS = {
  authorization_code: ['authorization_endpoint', 'token_endpoint'],
  password: ['token_endpoint'],
  client_credentials: ['token_endpoint'],
  refresh_token: ['token_endpoint'],
  introspection: ['introspection_endpoint'],
  userinfo: ['userinfo_endpoint'],
} satisfies Partial<Record<AuthMethod, EndpointName[]>>;

const CALLING_METHODS = Object.keys(NEEDED_ENDPOINTS) as (keyof typeof NEEDED_ENDPOINTS)[];

export async function checkKeys({ config, provider }: Subject): Promise<Finding> {
  if (!config.verify_signature || enabledOf(config, ['bearer', ...GRANTS]).length === 0) {
    return passed('No signatures are checked, so no keys are needed.');
  }
  const own = await provider.discovery.find('jwks_endpoint');
  const headers = configuredHeaders(config, 'discovery');
  const sources = [
    ...(own ? [{ url: own.url, headers, parameter: 'jwks_endpoint' as const }] : []),
    ...(config.extra_jwks_uris ?? []).map((url) => ({
      url,
      headers: {},
      parameter: 'extra_jwks_uris' as const,
    })),
  ];
  let count = 0;
  for (const { url, headers, parameter } of sources) {
    const keys = await outcomeOf(fetchKeys(provider.http, url, headers));
    if (keys instanceof Refusal) return failedWith(keys, parameter);
    count += keys.filter(isSigningKey).length;
  }
  const places = quote(sources.map(({ url }) => plainUrl(url)).join(' and '));
  if (count > 0) return passed(`${count} signing ${count === 1 ? 'key' : 'keys'} at ${places}.`);
  if (config.enable_hs_signatures) return passed("No published keys; the client's secret checks signatures.");
  return failed(
    places ? `There is no signing key at ${places}.` : 'The provider publishes no jwks_uri.',
    "Give the provider a signing key, or set jwks_endpoint. If it signs with the client's secret, turn enable_hs_signatures on.",
    'jwks_endpoint',
  );
}

export async function checkGrants({ config, provider, metadata }: Subject): Promise<Finding> {
  const faults: string[] = [];
  const methods = enabledOf(config, CALLING_METHODS);
  for (const method of methods) {
    const endpoints = NEEDED_ENDPOINTS[method];
    const found = await Promise.all(endpoints.map((name) => provider.discovery.find(name)));
    const missing = endpoints.find((_, index) => !found[index]);
    const isGrant = GRANTS.some((grant) => grant === method);
    if (missing) faults.push(`${method} (no ${missing})`);
    else if (isGrant && unsupportedValue(metadata, 'grant_types_supported', [method])) {
      faults.push(`${method} (not in grant_types_supported)`);
    }
  }
  if (faults.length > 0) {
    const fix = 'Take what you do not use out of auth_methods, and enable the rest at the provider.';
    // The default enables every method, which says nothing about those that are wanted.
    const isDefault = config.auth_methods.length === AUTH_METHODS.length;
    const report = isDefault && faults.length < methods.length ? advised : failed;
    return report(`The provider does not offer ${faults.join(', ')}.`, fix, 'auth_methods');
  }
  const asksForScopes = enabledOf(config, GRANTS).length > 0;
  const scope = asksForScopes && unsupportedValue(metadata, 'scopes_supported', scopesOf(config));
  if (scope) {
    // Providers need not list every scope.
    const report = config.verify_parameters ? failed : advised;
    const fix = 'Check its spelling, and that the provider lets this client ask for it.';
    return report(`The provider does not list the scope '${scope}'.`, fix, 'scopes');
  }
  return passed(methods.length > 0 ? `The provider offers ${methods.join(', ')}.` : 'No grant is needed.');
}

export function checkClientAuthentication({ config, metadata, clients }: Subject): Finding {
  const endpoint = enabledOf(config, GRANTS).length > 0 ? 'token_endpoint' : 'introspection_endpoint';
  const list = `${endpoint}_auth_methods_supported`;
  const methods = [...new Set(clients.map((client) => authMethodOf(config, client, endpoint, metadata)))];
  // Few providers list `none`, though they take public clients.
  const withProof = methods.filter((method) => method !== 'none');
  const unlisted = unsupportedValue(metadata, list, config.verify_parameters ? methods : withProof);
  if (unlisted === undefined) return passed(`The gateway authenticates with ${methods.join(', ')}.`);
  const parameter = config[`${endpoint}_auth_method`] ? (`${endpoint}_auth_method` as const) : 'client_auth';
  return failed(
    `The provider does not list ${unlisted} for its ${endpoint}.`,
    `Set ${parameter} to one that it lists: ${quote((metadata[list] as unknown[]).join(', '))}.`,
    parameter,
  );
}
