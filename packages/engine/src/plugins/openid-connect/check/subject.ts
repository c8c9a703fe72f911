import type { Client } from '../provider/clients.ts';
import type { Metadata } from '../provider/documents.ts';
import type { Provider } from '../provider/provider.ts';
import type { AuthMethod } from '../schema/common.ts';
import type { Config } from '../schema/index.ts';

/** What is being checked, once discovery has worked. */
export interface Subject {
  config: Config;
  provider: Pick<Provider, 'http' | 'discovery'>;
  metadata: Metadata;
  clients: readonly Client[];
}

/** The enabled methods among these. */
export function enabledOf<M extends AuthMethod>({ auth_methods }: Config, methods: readonly M[]): M[] {
  return methods.filter((method) => auth_methods.includes(method));
}
