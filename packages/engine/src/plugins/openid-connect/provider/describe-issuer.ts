import type { Values } from '../../../schema/index.ts';
import { outcomeOf, Refusal } from '../refusal.ts';
import type { Config } from '../schema/index.ts';
import { Discovery, discoverySettingsOf } from './discovery.ts';
import { fetchKeys } from './documents.ts';
import { HttpClient, httpSettingsOf } from './http-client.ts';

export interface IssuerDescription {
  /** Null while the provider cannot be asked. */
  configuration: Values | null;
  keys: Values[] | null;
}

/** What a proxy with these settings would discover now. */
export async function describeIssuer(config: Config): Promise<IssuerDescription> {
  const http = new HttpClient(httpSettingsOf(config));
  const settings = discoverySettingsOf(config);
  const discovery = new Discovery(http, settings);
  try {
    const configuration = (await discovery.document.get()) ?? null;
    const keys = await outcomeOf(
      discovery.require('jwks_endpoint').then(({ url }) => fetchKeys(http, url, settings.headers)),
    );
    return { configuration, keys: keys instanceof Refusal ? null : keys };
  } finally {
    http.close();
  }
}
