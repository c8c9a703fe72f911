import { plugins, routes, services } from '../../entities/index.ts';
import { Exchange } from '../../pipeline/index.ts';
import { effectiveValues, field } from '../../schema/index.ts';
import { Gateway, runChain } from '../index.ts';

const DEFINITIONS = { plugins, routes, services };

/** A change that puts an entity. References are given as plain ids. */
export function put(kind, id, values = {}, workspaceId = 'main') {
  const references = ['service', 'route', 'consumer']
    .filter((name) => values[name])
    .map((name) => [name, { id: values[name] }]);
  const defaults = effectiveValues(DEFINITIONS[kind]?.fields ?? {}, {});
  return {
    kind,
    id,
    workspaceId,
    entity: { ...defaults, id, created_at: 1, ...values, ...Object.fromEntries(references) },
  };
}

export const remove = (kind, id, workspaceId = 'main') => ({ kind, id, workspaceId, entity: null });

/** Unless given a `create`, the plugin sends its `label` to the service under the plugin's name. */
export function testPlugin(name, priority, more = {}) {
  return {
    name,
    priority,
    fields: {
      label: field.string({ default: 'default', referenceable: true }),
      guards: field.array(field.string()),
    },
    guardedHeaders: ({ guards }) => guards ?? [],
    create: ({ label }) => ({ access: (exchange) => void exchange.upstreamHeaders.push(name, label) }),
    ...more,
  };
}

export function createGateway(definitions, environment = {}) {
  const log = { debug() {}, info() {}, warn() {}, error() {} };
  const gateway = new Gateway({ plugins: definitions, log, environment, shared: null, sessions() {} });
  const find = (path) =>
    gateway.route({ method: 'GET', hostname: 'a.test', port: 80, path, headerValues: () => [] })?.linked;
  return {
    find,
    change: (...changes) => gateway.apply({ full: false, changes }),
    replace: (...changes) => gateway.apply({ full: true, changes }),
    send(path, scheme = 'http') {
      const { route, service, chain } = find(path);
      const exchange = new Exchange({ method: 'GET', query: '', scheme }, route, service);
      return { exchange, result: runChain(chain, exchange), sent: exchange.upstreamHeaders };
    },
  };
}
