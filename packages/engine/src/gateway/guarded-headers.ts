import { routes } from '../entities/index.ts';
import type { EntityStore } from './entity-store.ts';
import { getOrAdd } from './maps.ts';
import type { PluginInstance } from './plugin-instance.ts';

/** For each service, the headers that a plugin on any of its routes fills. */
export class GuardedHeaders {
  /** By `workspace service`, where the service is empty for the workspace's global plugins. */
  readonly #names = new Map<string, Set<string>>();

  constructor(instances: Iterable<PluginInstance>, entities: EntityStore) {
    for (const { plugin, workspaceId, guardedHeaders } of instances) {
      const service = plugin.route
        ? entities.workspace(workspaceId).get(routes, plugin.route.id)?.service
        : plugin.service;
      if (plugin.route && !service) continue;
      const names = getOrAdd(this.#names, `${workspaceId} ${service?.id ?? ''}`, () => new Set<string>());
      for (const name of guardedHeaders) names.add(name);
    }
  }

  of(workspaceId: string, serviceId: string): ReadonlySet<string> {
    const own = this.#names.get(`${workspaceId} ${serviceId}`);
    const global = this.#names.get(`${workspaceId} `);
    return own && global ? new Set([...own, ...global]) : (own ?? global ?? NONE);
  }
}

const NONE: ReadonlySet<string> = new Set();
