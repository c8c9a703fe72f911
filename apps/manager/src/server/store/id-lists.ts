import { idLists } from '@gatehouse/engine/catalog';
import type { Entity } from '@gatehouse/engine/entities';
import type { UnitOfWork } from './unit-of-work.ts';
import { missingParent, stillReferenced } from './violations.ts';

/** Holds lists of bare ids to what references are held to. They have no index, so a deletion reads their holders. */
export async function checkIdLists({ reader, changes }: UnitOfWork): Promise<void> {
  for (const relation of idLists) {
    const idsIn = (entity: Entity | null) => (entity?.[relation.field] ?? []) as string[];
    const wanted = new Set(
      changes.flatMap(({ definition, entity }) => (definition === relation.child ? idsIn(entity) : [])),
    );
    for (const { id } of await reader.rowsByIds(relation.parent, [...wanted])) wanted.delete(id);
    const [missing] = wanted;
    if (missing !== undefined) throw missingParent(relation, missing);

    const removed = new Set(
      changes.flatMap(({ definition, entity, id }) => (definition === relation.parent && !entity ? id : [])),
    );
    const holders = removed.size > 0 ? await reader.all(relation.child) : [];
    if (holders.some((holder) => idsIn(holder).some((id) => removed.has(id))))
      throw stillReferenced(relation);
  }
}
