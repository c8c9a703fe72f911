import type { Entity, EntityDefinition } from '@gatehouse/engine/entities';
import { keysOf, referencedId, relations, relationsFrom } from './keys.ts';
import type { Reader } from './reader.ts';
import type { NewRow } from './row.ts';
import { missingParent, stillReferenced, uniqueViolation } from './violations.ts';

// The database enforces much of this too, but could not say which entity is at fault.

/** For rows about to be inserted, whose earlier versions are already deleted. */
export async function checkUnique(reader: Reader, definition: EntityDefinition, rows: readonly NewRow[]) {
  for (const key of keysOf(definition).filter(({ unique }) => unique)) {
    const clash = (data: string) => uniqueViolation(definition, key.fields, reader.codec.decode(data));
    const values = new Set<string>();
    for (const row of rows) {
      const value = row.keys[key.name];
      if (value == null) continue;
      if (values.has(value)) throw clash(row.data);
      values.add(value);
    }
    const [holder] = await reader.rowsByKey(definition, key.name, [...values]);
    if (holder) throw clash(holder.data);
  }
}

export async function checkParentsExist(
  reader: Reader,
  child: EntityDefinition,
  entities: readonly Entity[],
) {
  for (const relation of relationsFrom(child)) {
    const wanted = new Set(entities.flatMap((entity) => referencedId(entity[relation.field]) ?? []));
    for (const { id } of await reader.rowsByIds(relation.parent, [...wanted])) wanted.delete(id);
    const [missing] = wanted;
    if (missing !== undefined) throw missingParent(relation, missing);
  }
}

export async function checkUnreferenced(reader: Reader, parent: EntityDefinition, ids: readonly string[]) {
  for (const relation of relations) {
    if (relation.parent !== parent || relation.onDelete !== 'restrict') continue;
    const children = await reader.rowsByKey(relation.child, relation.field, ids);
    if (children.length > 0) throw stillReferenced(relation);
  }
}
