import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { Prisma } from './generated/client.ts';
import { batches, type Database } from './table.ts';

type Cell = string | number | null;

/**
 * Inserts rows that all have the same columns, whose names must come from our code. Plain SQL that every
 * database takes, because Prisma's `createMany` spends several times as long on compiling as on inserting.
 */
export async function insertRows(database: Database, table: string, rows: readonly Record<string, Cell>[]) {
  const columns = Object.keys(rows[0] ?? {});
  const target = Prisma.raw(`"${table}" (${columns.map((column) => `"${column}"`).join(', ')})`);
  for (const batch of batches(rows)) {
    const tuples = batch.map((row) => Prisma.sql`(${Prisma.join(columns.map((column) => row[column]))})`);
    await database.$executeRaw`INSERT INTO ${target} VALUES ${Prisma.join(tuples)}`;
    // SQLite runs on this thread, and its statements are freed only between turns of the event loop.
    if (rows.length > batch.length) await yieldToOthers();
  }
}
