import { findEntityDefinition, findPluginDefinition, validateEntity } from '@gatehouse/engine/catalog';
import { type Entity, type EntityDefinition, plugins } from '@gatehouse/engine/entities';
import type { Companion } from '@gatehouse/engine/pipeline';
import { bundledPlugins } from '@gatehouse/engine/plugins';
import { effectiveValues, type Values } from '@gatehouse/engine/schema';
import type { UnitOfWork } from './unit-of-work.ts';

/** For entities that the gateway makes, where a problem is our fault and not the caller's. */
export function generatedEntity(definition: EntityDefinition, input: Values): Entity {
  const { values, problems } = validateEntity(definition, input);
  if (problems.length > 0)
    throw new Error(`Generated an invalid ${definition.label}: ${JSON.stringify(problems)}`);
  return values as Entity;
}

function companionsOf(instance: Entity): Companion[] {
  const plugin = findPluginDefinition(instance.name);
  return plugin?.companions?.(effectiveValues(plugin.fields, instance.config as Values)) ?? [];
}

/** Stages the companion unless it exists. */
export async function ensureCompanion(work: UnitOfWork, { kind, key, create }: Companion): Promise<void> {
  const definition = findEntityDefinition(kind);
  if (!definition?.urlKey) throw new Error(`A companion's kind needs a urlKey, which '${kind}' lacks`);
  const identity = { [definition.urlKey]: key };
  if (await work.reader.byUnique(definition, identity)) return;
  work.put(definition, generatedEntity(definition, { ...(await create()), ...identity }));
}

/** Stages what the plugins just written need, and what was just deleted though a plugin still needs it. */
export async function ensureCompanions(work: UnitOfWork): Promise<void> {
  const { changes } = work;
  const written = changes.flatMap(({ definition, entity }) => (definition === plugins && entity) || []);
  const deletedKinds = new Set(changes.flatMap(({ definition, entity }) => (entity ? [] : definition)));
  const owners = bundledPlugins
    .filter(({ companions, entities }) => companions && entities?.some((kind) => deletedKinds.has(kind)))
    .map(({ name }) => name);
  const bereft = owners.length > 0 ? await work.reader.all(plugins, { name: owners }) : [];
  const needed = [...written, ...bereft].flatMap(companionsOf);
  const distinct = new Map(needed.map((companion) => [`${companion.kind} ${companion.key}`, companion]));
  for (const companion of distinct.values()) await ensureCompanion(work, companion);
}
