import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { StartupError } from '@gatehouse/engine/process';

export interface Migration {
  name: string;
  sql: string;
}

export const DIALECTS = ['sqlite', 'postgresql'] as const;

export type Dialect = (typeof DIALECTS)[number];

export const CREATE_MIGRATIONS_TABLE =
  'CREATE TABLE IF NOT EXISTS "migrations" ("name" TEXT NOT NULL PRIMARY KEY)';

export function migrationsFolder(packageRoot: string, dialect: Dialect): string {
  return join(packageRoot, 'prisma', 'migrations', dialect);
}

export async function readMigrations(packageRoot: string, dialect: Dialect): Promise<Migration[]> {
  const folder = migrationsFolder(packageRoot, dialect);
  const files = (await readdir(folder)).filter((file) => /^\w+\.sql$/.test(file)).sort();
  return Promise.all(
    files.map(async (file) => ({
      name: file.slice(0, -'.sql'.length),
      sql: await readFile(join(folder, file), 'utf8'),
    })),
  );
}

/** Refuses a database that has a migration which this release lacks. */
export function pendingMigrations(applied: readonly string[], migrations: readonly Migration[]): Migration[] {
  const unknown = applied.find((name) => !migrations.some((migration) => migration.name === name));
  if (unknown) {
    throw new StartupError(
      `The database was written by a newer release of Gatehouse (migration ${unknown}). Run that release or a later one.`,
    );
  }
  return migrations.filter(({ name }) => !applied.includes(name));
}
