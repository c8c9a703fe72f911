import { routes } from '../entities/index.ts';
import type { EntityStore } from './entity-store.ts';
import { getOrAdd } from './maps.ts';
import type { PluginInstance } from './plugin-instance.ts';

type ByOwner = Map<string, Set<PluginInstance>>;

/** For each service, the headers that a plugin on any of its routes fills. */
export class GuardedHeaders {
  readonly #entities: EntityStore;
  readonly #byRoute: ByOwner = new Map();
  readonly #byService: ByOwner = new Map();
  readonly #byWorkspace: ByOwner = new Map();
  readonly #collected = new Map<string, ReadonlySet<string>>();

  constructor(entities: EntityStore) {
    this.#entities = entities;
  }

  add(instance: PluginInstance): void {
    if (instance.guardedHeaders.length === 0) return;
    const [byOwner, id] = this.#placeOf(instance);
    getOrAdd(byOwner, id, () => new Set<PluginInstance>()).add(instance);
  }

  remove(instance: PluginInstance): void {
    const [byOwner, id] = this.#placeOf(instance);
    byOwner.get(id)?.delete(instance);
    if (byOwner.get(id)?.size === 0) byOwner.delete(id);
  }

  /** Must follow every change of a route or plugin. */
  forgetCollected(): void {
    this.#collected.clear();
  }

  of(workspaceId: string, serviceId: string): ReadonlySet<string> {
    return getOrAdd(this.#collected, `${workspaceId} ${serviceId}`, () => {
      const names = new Set<string>();
      const collect = (instances: Iterable<PluginInstance> = []) => {
        for (const { guardedHeaders } of instances) for (const name of guardedHeaders) names.add(name);
      };
      collect(this.#byWorkspace.get(workspaceId));
      collect(this.#byService.get(serviceId));
      for (const { id } of this.#entities.workspace(workspaceId).findAll(routes, 'service', serviceId)) {
        collect(this.#byRoute.get(id));
      }
      return names;
    });
  }

  #placeOf({ plugin: { route, service }, workspaceId }: PluginInstance): [ByOwner, string] {
    if (route) return [this.#byRoute, route.id];
    return service ? [this.#byService, service.id] : [this.#byWorkspace, workspaceId];
  }
}
