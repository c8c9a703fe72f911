import { inject } from 'vitest';
import { createDatabase } from '../../../../../e2e/support/postgresql.ts';

const serverUrl = inject('postgresqlUrl');
const databases = new Map();

export const dialect = serverUrl ? 'postgresql' : 'sqlite';

/** In the PostgreSQL project, the database that goes with a data folder. Undefined stands for SQLite. */
export async function databaseUrlOf(dataDir) {
  if (serverUrl && !databases.has(dataDir)) databases.set(dataDir, createDatabase(serverUrl));
  return databases.get(dataDir);
}
