import { entityDefinitions } from '@gatehouse/engine/catalog';
import { type Codec, SEALED_MARK } from './codec.ts';
import { tableOf } from './reader.ts';
import { toRow } from './row.ts';
import { INSTALLATION, type Store } from './store.ts';
import { batches, type Database } from './table.ts';

const CHANGES_AT_ONCE = 500;
const SEALED = { contains: SEALED_MARK };

/** Rows are written anew, because the index of a secret field is keyed too. */
async function resealEntities(database: Database, from: Codec, to: Codec): Promise<void> {
  for (const definition of entityDefinitions) {
    const table = tableOf(database, definition);
    for (const rows of batches(await table.find({ where: { data: SEALED } }))) {
      await table.delete(rows.map(({ id }) => id));
      await table.insert(
        rows.map(({ data, workspaceId, position, version }) => ({
          ...toRow(to, definition, from.decode(data), { workspaceId, position, version }),
          data: from.reseal(data, to),
        })),
      );
    }
  }
}

async function resealHistory(database: Database, from: Codec, to: Codec): Promise<void> {
  const reseal = (text: string | null) => text && from.reseal(text, to);
  let last = { revisionNumber: 0, position: 0 };
  for (;;) {
    const changes = await database.change.findMany({
      where: {
        revisionNumber: { gte: last.revisionNumber },
        NOT: { revisionNumber: last.revisionNumber, position: { lte: last.position } },
        OR: [{ before: SEALED }, { after: SEALED }],
      },
      orderBy: [{ revisionNumber: 'asc' }, { position: 'asc' }],
      take: CHANGES_AT_ONCE,
    });
    if (changes.length === 0) return;
    for (const { revisionNumber, position, before, after } of changes) {
      last = { revisionNumber, position };
      await database.change.updateMany({
        where: last,
        data: { before: reseal(before), after: reseal(after) },
      });
    }
  }
}

/** Puts everything that is sealed under another key. It is one transaction, so a crash leaves the old key in force. */
export function rotateKey(store: Store, to: Codec): Promise<void> {
  const from = store.codec;
  return store.exclusively(async (database) => {
    await resealEntities(database, from, to);
    await resealHistory(database, from, to);
    for (const { name, data } of await database.setting.findMany()) {
      await database.setting.updateMany({ where: { name }, data: { data: from.reseal(data, to) } });
    }
    await database.installation.updateMany({ where: INSTALLATION, data: { keyCheck: to.newKeyCheck() } });
  });
}
