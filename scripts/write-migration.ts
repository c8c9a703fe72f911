// Writes the migration that prisma/schema.prisma calls for: node scripts/write-migration.ts add_sessions
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { migrationsFolder, readMigrations } from '../apps/manager/src/server/store/migrate.ts';
import { missingSql } from './schema-diff.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const name = process.argv[2] ?? '';
if (!/^[a-z0-9_]+$/.test(name)) {
  console.error('Give the migration a name of lower-case letters, digits and underscores.');
  process.exit(2);
}

const sql = await missingSql(root, await readFile(join(root, 'prisma/schema.prisma'), 'utf8'));
if (sql === null) {
  console.log('The migrations already match the schema.');
} else {
  const number = String((await readMigrations(root)).length + 1).padStart(4, '0');
  const file = join(migrationsFolder(root), `${number}_${name}.sql`);
  await mkdir(migrationsFolder(root), { recursive: true });
  await writeFile(file, `${sql.trimEnd()}\n`);
  console.log(`Wrote ${file}`);
}
