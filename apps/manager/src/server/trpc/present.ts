import { fieldsOf, findEntityDefinition } from '@gatehouse/engine/catalog';
import type { Entity, EntityDefinition } from '@gatehouse/engine/entities';
import type { Reference } from '@gatehouse/engine/schema';
import { entityName } from '../../lib/entity-name.ts';
import { notFound } from '../errors.ts';
import type { EntityService, Scope } from '../services.ts';
import { hideSecrets } from './secrets.ts';

export function definitionOf(kind: string): EntityDefinition {
  const definition = findEntityDefinition(kind);
  if (!definition?.paths) throw notFound();
  return definition;
}

/** Every entity passes through here on its way to a browser. */
export function present(definition: EntityDefinition, entity: Entity): Entity {
  return hideSecrets(fieldsOf(definition, entity), entity);
}

/** The names of what the entities refer to, by id. */
export async function referenceNames(
  service: EntityService,
  scope: Scope,
  definition: EntityDefinition,
  entities: readonly Entity[],
): Promise<Record<string, string>> {
  const names: Record<string, string> = {};
  for (const [name, field] of Object.entries(definition.fields)) {
    if (field.type !== 'foreign') continue;
    const ids = entities.flatMap((entity) => (entity[name] as Reference | null)?.id ?? []);
    if (ids.length === 0) continue;
    const referred = definitionOf(field.reference);
    for (const entity of await service.getMany(scope, field.reference, [...new Set(ids)])) {
      names[entity.id] = entityName(referred, present(referred, entity));
    }
  }
  return names;
}
