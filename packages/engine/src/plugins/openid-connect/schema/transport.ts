import { checks, field } from '../../../schema/index.ts';
import { on, seconds, url } from './common.ts';

const proxyAuthorization = field.string({
  secret: true,
  referenceable: true,
  check: checks.headerValue,
  help: 'The Proxy-Authorization header for that proxy.',
});

export const transportFields = {
  ...field.group('HTTP Client', {
    keepalive: on('Reuse connections to the provider.'),
    ssl_verify: on(
      'Require a trusted certificate from the provider. Add private authorities with NODE_EXTRA_CA_CERTS.',
    ),
    timeout: field.number({
      default: 10_000,
      min: 1,
      max: 600_000,
      help: 'Milliseconds that one call to the provider may take.',
    }),
    http_version: field.number({
      default: 1.1,
      check: (version: number) =>
        version === 1.1 ? undefined : "only 1.1 is supported: Node's HTTP clients cannot speak 1.0",
      help: 'The HTTP version of calls to the provider. Only 1.1 is supported.',
    }),
  }),
  ...field.group('HTTP Client Proxy Settings', {
    http_proxy: url('The proxy for calls to http:// endpoints.'),
    http_proxy_authorization: proxyAuthorization,
    https_proxy: url('The proxy for calls to https:// endpoints.'),
    https_proxy_authorization: proxyAuthorization,
    no_proxy: field.array(field.string(), {
      commaSeparated: true,
      help: 'Hosts to call directly, with their subdomains. An entry may have a port; * is every host.',
    }),
  }),
  ...field.group('Cache TTLs', {
    cache_ttl: field.number({
      default: 3600,
      min: 0,
      help: 'Seconds to keep an answer that names no expiry, discovery and keys included.',
    }),
    cache_ttl_max: seconds('Most seconds to keep any answer.'),
    cache_ttl_min: seconds("Least seconds to keep an answer, though never past its token's expiry."),
    cache_ttl_neg: seconds("Seconds to remember the provider's refusal of a credential. Unset, 5."),
    cache_ttl_resurrect: seconds(
      "Seconds past its time that an answer is still used while the provider is down, though never past its token's expiry. Unset, 30.",
    ),
  }),
  ...field.group('Cache Settings for the Endpoints', {
    cache_tokens: on(
      'Reuse the tokens that the password, client credentials and refresh token grants return.',
    ),
    cache_tokens_salt: field.string({
      generate: () => crypto.randomUUID().replaceAll('-', ''),
      help: 'Plugin instances of a workspace with the same salt share those tokens.',
    }),
    cache_introspection: on('Reuse introspection results.'),
    cache_token_exchange: on('Reuse exchanged tokens.'),
    cache_user_info: on('Reuse user info.'),
  }),
};
