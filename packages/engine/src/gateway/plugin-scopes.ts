import type { Route } from '../entities/index.ts';
import type { Exchange, PluginHandler } from '../pipeline/index.ts';
import type { Chain, ChainStep } from './chain.ts';
import { getOrAdd } from './maps.ts';
import type { PluginInstance } from './plugin-instance.ts';

/** The instances of one plugin for one route and service, either of which may be "any". */
interface Scope {
  priority: number;
  forAnyone: PluginInstance | undefined;
  byConsumer: Map<string, PluginInstance>;
}

type Choice = PluginInstance | Map<string, PluginInstance>;

class ScopedStep implements ChainStep {
  readonly name: string;
  readonly priority: number;
  readonly #choices: readonly Choice[];
  /** A route without `https` is served on the TLS listener too, where its plugins must not drop out. */
  readonly #secureCountsAs: 'http' | 'https';

  constructor(name: string, { protocols }: Route, scopes: readonly (Scope | undefined)[]) {
    const [both, route, service, global] = scopes;
    this.name = name;
    this.#secureCountsAs = protocols.includes('https') ? 'https' : 'http';
    this.priority = scopes.find(Boolean)?.priority ?? 0;
    const byPrecedence = [
      both?.byConsumer,
      route?.byConsumer,
      service?.byConsumer,
      both?.forAnyone,
      global?.byConsumer,
      route?.forAnyone,
      service?.forAnyone,
      global?.forAnyone,
    ];
    this.#choices = byPrecedence.filter((choice): choice is Choice =>
      choice instanceof Map ? choice.size > 0 : choice !== undefined,
    );
  }

  select(exchange: Exchange): PluginHandler | undefined {
    return this.instanceFor(exchange)?.handler;
  }

  instanceFor({ consumer, request }: Exchange): PluginInstance | undefined {
    for (const choice of this.#choices) {
      const instance = choice instanceof Map ? consumer && choice.get(consumer.id) : choice;
      if (!instance) continue;
      const { protocols } = instance.plugin;
      if (protocols.includes(request.scheme)) return instance;
      if (request.scheme === 'https' && protocols.includes(this.#secureCountsAs)) return instance;
    }
    return undefined;
  }
}

const scopeKey = (workspaceId: string, routeId = '', serviceId = '') =>
  `${workspaceId} ${routeId} ${serviceId}`;

const keyOf = ({ workspaceId, plugin }: PluginInstance) =>
  scopeKey(workspaceId, plugin.route?.id, plugin.service?.id);

/** Enabled plugin instances, filed by what they apply to. */
export class PluginScopes {
  readonly #scopes = new Map<string, Map<string, Scope>>();

  add(instance: PluginInstance): void {
    const { name, consumer } = instance.plugin;
    const byName = getOrAdd(this.#scopes, keyOf(instance), () => new Map<string, Scope>());
    const scope = getOrAdd(
      byName,
      name,
      (): Scope => ({
        // An unknown plugin closes the route before any other runs.
        priority: instance.definition?.priority ?? Number.MAX_SAFE_INTEGER,
        forAnyone: undefined,
        byConsumer: new Map(),
      }),
    );
    if (consumer) scope.byConsumer.set(consumer.id, instance);
    else scope.forAnyone = instance;
  }

  remove(instance: PluginInstance): void {
    const { name, consumer } = instance.plugin;
    const byName = this.#scopes.get(keyOf(instance));
    const scope = byName?.get(name);
    if (!byName || !scope) return;
    if (scope.forAnyone === instance) scope.forAnyone = undefined;
    if (consumer && scope.byConsumer.get(consumer.id) === instance) scope.byConsumer.delete(consumer.id);
    if (!scope.forAnyone && scope.byConsumer.size === 0) byName.delete(name);
    if (byName.size === 0) this.#scopes.delete(keyOf(instance));
  }

  chainFor(workspaceId: string, route: Route): Chain {
    const { id, service } = route;
    const levels = [
      service && scopeKey(workspaceId, id, service.id),
      scopeKey(workspaceId, id),
      service && scopeKey(workspaceId, '', service.id),
      scopeKey(workspaceId),
    ].map((key) => (key ? this.#scopes.get(key) : undefined));
    const names = new Set(levels.flatMap((byName) => [...(byName?.keys() ?? [])]));
    return [...names]
      .sort()
      .map(
        (name) =>
          new ScopedStep(
            name,
            route,
            levels.map((byName) => byName?.get(name)),
          ),
      )
      .sort((left, right) => right.priority - left.priority);
  }
}
