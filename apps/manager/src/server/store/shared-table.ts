import type { EntityDefinition } from '@gatehouse/engine/entities';
import type { Prisma } from './generated/client.ts';
import { insertRows } from './insert-rows.ts';
import { keysOf } from './keys.ts';
import {
  batches,
  type Database,
  FOUND_COLUMNS,
  type FoundRow,
  OLDEST_FIRST,
  type Selection,
  type Table,
} from './table.ts';

const select = { ...FOUND_COLUMNS, workspaceId: true } as const;

/** A kind in the table that all others share, whose keys are rows of a second table. */
export function sharedTable(database: Database, definition: EntityDefinition): Table {
  const { kind } = definition;
  const uniqueKeys = new Set(keysOf(definition).flatMap((key) => (key.unique ? key.name : [])));

  /** A query by key starts from the key's index; from the entities' side it would visit every one. */
  function plan({ workspaceId, keys = {}, where = {} }: Selection) {
    const leading = Object.entries(keys).find((key): key is [string, string[]] => key[1] !== null);
    const others = Object.entries(keys)
      .filter(([name]) => name !== leading?.[0])
      .map(([name, values]) => ({
        keys: values ? { some: { name, value: { in: values } } } : { none: { name } },
      }));
    const conditions: Prisma.OtherEntityWhereInput[] = [where, ...others];
    if (!leading) return { byEntity: { kind, workspaceId, AND: conditions } };
    const [name, values] = leading;
    return { byKey: { workspaceId, kind, name, value: { in: values }, entity: { AND: conditions } } };
  }

  return {
    all: () =>
      database.otherEntity.findMany({
        where: { kind },
        select: { workspaceId: true, data: true },
        orderBy: OLDEST_FIRST,
      }),
    async find(selection, { orderBy, take } = {}) {
      const { byEntity, byKey } = plan(selection);
      if (byEntity) return database.otherEntity.findMany({ where: byEntity, select, orderBy, take });
      const keys = await database.entityKey.findMany({
        where: byKey,
        select: { entityId: true },
        orderBy: orderBy?.map((entity) => ({ entity })),
        take,
      });
      const ids = keys.map((key) => key.entityId);
      const rows = new Map<string, FoundRow>();
      for (const batch of batches(ids)) {
        const found = await database.otherEntity.findMany({ where: { kind, id: { in: batch } }, select });
        for (const row of found) rows.set(row.id, row);
      }
      return ids.flatMap((id) => rows.get(id) ?? []);
    },
    count(selection) {
      const { byEntity, byKey } = plan(selection);
      return byEntity
        ? database.otherEntity.count({ where: byEntity })
        : database.entityKey.count({ where: byKey });
    },
    async insert(rows) {
      await insertRows(
        database,
        'other_entities',
        rows.map(({ keys: _, ...row }) => ({ ...row, kind })),
      );
      const data = rows.flatMap(({ id, workspaceId, keys }) =>
        Object.entries(keys).flatMap(([name, value]) =>
          value === null
            ? []
            : { kind, entityId: id, workspaceId, name, value, holder: uniqueKeys.has(name) ? '' : id },
        ),
      );
      await insertRows(database, 'entity_keys', data);
    },
    async delete(ids) {
      await database.entityKey.deleteMany({ where: { kind, entityId: { in: ids } } });
      await database.otherEntity.deleteMany({ where: { kind, id: { in: ids } } });
    },
  };
}
