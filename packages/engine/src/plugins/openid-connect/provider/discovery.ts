import { isValues } from '../../../schema/index.ts';
import { Refusal } from '../refusal.ts';
import type { Config } from '../schema/index.ts';
import { lifetimeMs } from './cache-policy.ts';
import { fetchMetadata, isHttpUrl, issuerBase, type Metadata } from './documents.ts';
import { configuredHeaders } from './extra-arguments.ts';
import type { HttpClient } from './http-client.ts';
import { KeptDocument } from './kept-document.ts';

const ENDPOINTS = [
  'authorization_endpoint',
  'token_endpoint',
  'introspection_endpoint',
  'revocation_endpoint',
  'userinfo_endpoint',
  'end_session_endpoint',
  'token_exchange_endpoint',
  'jwks_endpoint',
  'pushed_authorization_request_endpoint',
] as const;

export type EndpointName = (typeof ENDPOINTS)[number];

const VISITED_BY_BROWSERS: readonly EndpointName[] = ['authorization_endpoint', 'end_session_endpoint'];

/** Names in discovery documents that differ from our parameters'. */
const PUBLISHED_AS: Partial<Record<EndpointName, readonly string[]>> = {
  jwks_endpoint: ['jwks_uri'],
  introspection_endpoint: ['introspection_endpoint', 'token_introspection_endpoint'],
};

export interface Endpoint {
  /** Where to call it. */
  url: string;
  /** What the provider calls it. */
  published: string;
}

export function discoverySettingsOf(config: Config) {
  return {
    issuer: config.issuer,
    pseudo: config.using_pseudo_issuer,
    headers: configuredHeaders(config, 'discovery'),
    ttlMs: lifetimeMs(config),
    overrides: Object.fromEntries(ENDPOINTS.map((name) => [name, config[name]])) as Pick<
      Config,
      EndpointName
    >,
    mtlsOverrides:
      config.tls_client_auth_cert_id === null
        ? null
        : ({
            token_endpoint: config.mtls_token_endpoint,
            introspection_endpoint: config.mtls_introspection_endpoint,
            revocation_endpoint: config.mtls_revocation_endpoint,
          } as Partial<Pick<Config, EndpointName>>),
    extraKeySets: config.extra_jwks_uris ?? [],
  };
}

export type DiscoverySettings = ReturnType<typeof discoverySettingsOf>;

/** What a provider says about itself, with the configured endpoints laid over it. */
export class Discovery {
  readonly document: KeptDocument<Metadata>;
  readonly #settings: DiscoverySettings;

  constructor(http: HttpClient, settings: DiscoverySettings) {
    this.#settings = settings;
    const { issuer, pseudo, headers, ttlMs } = settings;
    this.document = new KeptDocument(ttlMs, async () =>
      pseudo ? { issuer } : fetchMetadata(http, issuer, headers),
    );
  }

  /** A provider without a document still works through the endpoints that are configured for it. */
  async metadata(): Promise<Metadata> {
    const metadata = await this.document.get();
    if (metadata) return metadata;
    const { issuer, overrides, extraKeySets } = this.#settings;
    if (extraKeySets.length === 0 && !Object.values(overrides).some(Boolean)) throw this.document.failure;
    return { issuer: issuer.includes('/.well-known/') ? issuerBase(issuer) : issuer };
  }

  /** `asClient` is false for a call that will not show the client certificate. */
  async find(name: EndpointName, asClient = true): Promise<Endpoint | undefined> {
    const { overrides } = this.#settings;
    const mtlsOverrides = asClient ? this.#settings.mtlsOverrides : null;
    const configured = mtlsOverrides?.[name] ?? overrides[name];
    if (configured !== null) return { url: configured, published: configured };
    const metadata = await this.metadata();
    // RFC 8705, 5: a provider may take certificates only at addresses of their own.
    const aliases =
      mtlsOverrides && !VISITED_BY_BROWSERS.includes(name) ? metadata.mtls_endpoint_aliases : undefined;
    const usual = (PUBLISHED_AS[name] ?? [name]).map((key) => metadata[key]);
    const published = [isValues(aliases) ? aliases[name] : undefined, ...usual].find(isHttpUrl);
    if (published === undefined) return undefined;
    return {
      published,
      url: VISITED_BY_BROWSERS.includes(name) ? published : this.#innerUrl(published, metadata),
    };
  }

  async require(name: EndpointName, asClient = true): Promise<Endpoint> {
    const endpoint = await this.find(name, asClient);
    if (endpoint) return endpoint;
    if (!this.document.value && this.document.failure) throw this.document.failure;
    throw new Refusal('endpoint_missing', {
      parameter: name,
      detail: `The provider publishes no ${name}, and none is set.`,
    });
  }

  /** A provider reached at an inner address still publishes its outer one, which we may not be able to reach. */
  #innerUrl(published: string, { issuer }: Metadata): string {
    const [inner, outer] = [issuerBase(this.#settings.issuer), issuerBase(issuer)];
    if (!isHttpUrl(outer) || !published.startsWith(`${outer}/`)) return published;
    const [innerUrl, outerUrl] = [new URL(inner), new URL(outer)];
    const sameRealm =
      outerUrl.pathname.endsWith(innerUrl.pathname) || innerUrl.pathname.endsWith(outerUrl.pathname);
    return innerUrl.origin !== outerUrl.origin && sameRealm
      ? inner + published.slice(outer.length)
      : published;
  }
}
