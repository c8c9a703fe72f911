import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { StartupError } from '@gatehouse/engine/process';
import type { SqlDriverAdapter } from '@prisma/driver-adapter-utils';

export interface Migration {
  name: string;
  sql: string;
}

export function migrationsFolder(packageRoot: string): string {
  return join(packageRoot, 'prisma', 'migrations', 'sqlite');
}

export async function readMigrations(packageRoot: string): Promise<Migration[]> {
  const folder = migrationsFolder(packageRoot);
  const files = (await readdir(folder)).filter((file) => /^\w+\.sql$/.test(file)).sort();
  return Promise.all(
    files.map(async (file) => ({
      name: file.slice(0, -'.sql'.length),
      sql: await readFile(join(folder, file), 'utf8'),
    })),
  );
}

/** Applies what is missing, each migration in a transaction of its own. */
export async function migrate(database: SqlDriverAdapter, migrations: readonly Migration[]): Promise<void> {
  await database.executeScript('CREATE TABLE IF NOT EXISTS "migrations" ("name" TEXT NOT NULL PRIMARY KEY)');
  const { rows } = await database.queryRaw({
    sql: 'SELECT "name" FROM "migrations"',
    args: [],
    argTypes: [],
  });
  const applied = rows.map(([name]) => String(name));
  const unknown = applied.find((name) => !migrations.some((migration) => migration.name === name));
  if (unknown) {
    throw new StartupError(
      `The database was written by a newer release of Gatehouse (migration ${unknown}). Run that release or a later one.`,
    );
  }
  for (const { name, sql } of migrations) {
    if (applied.includes(name)) continue;
    await database.executeScript(`BEGIN;\n${sql}\nINSERT INTO "migrations" VALUES ('${name}');\nCOMMIT;`);
  }
}
