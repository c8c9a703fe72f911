import type { EntityDefinition } from '../entities/index.ts';
import { isValues } from '../schema/index.ts';
import { entityDefinitions } from './catalog.ts';

/** A foreign field of `child` that points at `parent`. */
export interface Relation {
  child: EntityDefinition;
  field: string;
  parent: EntityDefinition;
  onDelete: 'cascade' | 'restrict';
}

export const relations: readonly Relation[] = entityDefinitions.flatMap((child) =>
  Object.entries(child.fields).flatMap(([field, declared]) => {
    if (declared.type !== 'foreign') return [];
    const parent = entityDefinitions.find(({ kind }) => kind === declared.reference);
    if (!parent) throw new Error(`${child.kind}.${field} refers to an unknown kind`);
    return [{ child, field, parent, onDelete: declared.onDelete }];
  }),
);

/** Fields that list bare ids, as a service's `ca_certificates` does. */
export const idLists: readonly Relation[] = entityDefinitions.flatMap((child) =>
  Object.entries(child.fields).flatMap(([field, { idsOf }]) => {
    const parent = entityDefinitions.find(({ kind }) => kind === idsOf);
    return parent ? { child, field, parent, onDelete: 'restrict' as const } : [];
  }),
);

export function relationsFrom(child: EntityDefinition): Relation[] {
  return relations.filter((relation) => relation.child === child);
}

export function referencedId(value: unknown): string | null {
  return isValues(value) && typeof value.id === 'string' ? value.id : null;
}
