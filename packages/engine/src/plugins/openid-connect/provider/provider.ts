import { fingerprint } from '../../../crypto/index.ts';
import type { Coordinator } from '../coordinator.ts';
import { countCallsTo } from '../metrics.ts';
import type { Config } from '../schema/index.ts';
import { Discovery, discoverySettingsOf } from './discovery.ts';
import { type ClientCertificate, HttpClient, httpSettingsOf } from './http-client.ts';
import { KeyStore } from './key-store.ts';

/** Connections, discovery and keys, shared by the plugin instances that have the same `providerId`. */
export interface Provider {
  http: HttpClient;
  discovery: Discovery;
  keys: KeyStore;
  close(): void;
}

export function providerId(config: Config, issuerId: string, certificate?: ClientCertificate): string {
  return fingerprint(
    issuerId,
    httpSettingsOf(config, certificate),
    discoverySettingsOf(config),
    config.rediscovery_lifetime,
  );
}

export function createProvider(
  config: Config,
  storeId: string,
  coordinator: Coordinator,
  certificate?: ClientCertificate,
): Provider {
  const http = new HttpClient(httpSettingsOf(config, certificate), countCallsTo(config.issuer));
  const settings = discoverySettingsOf(config);
  const discovery = new Discovery(http, settings);
  const lifetimeMs = config.rediscovery_lifetime * 1000;
  const keys = new KeyStore(http, discovery, settings, { coordinator, storeId, lifetimeMs });
  return { http, discovery, keys, close: () => http.close() };
}
