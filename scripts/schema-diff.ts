import { readFile } from 'node:fs/promises';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import type { SchemaEngine } from '@prisma/schema-engine-wasm';
import { readMigrations } from '../apps/manager/src/server/store/migrate.ts';

/** The package expects a bundler to link its WebAssembly, so that is done here by hand. */
async function loadEngine(): Promise<typeof SchemaEngine> {
  const glueUrl = import.meta.resolve('@prisma/schema-engine-wasm/schema_engine_bg');
  const glue = await import(glueUrl);
  const bytes = await readFile(new URL('schema_engine_bg.wasm', glueUrl));
  const { instance } = await WebAssembly.instantiate(bytes, { './schema_engine_bg.js': glue });
  glue.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
  return glue.SchemaEngine;
}

const engineClass = await loadEngine();

/** The SQL that takes a database with every checked-in migration to `schema`; null when there is none. */
export async function missingSql(packageRoot: string, schema: string): Promise<string | null> {
  const factory = new PrismaLibSql({ url: ':memory:' });
  const database = await factory.connect();
  for (const { sql } of await readMigrations(packageRoot)) await database.executeScript(sql);
  factory.connect = async () => database;

  const engine = await engineClass.new(
    { datamodels: [['schema.prisma', schema]] },
    () => {},
    bindMigrationAwareSqlAdapterFactory(factory),
  );
  const files = [{ path: 'schema.prisma', content: schema }];
  const { exitCode, stdout } = await engine.diff({
    from: { tag: 'schemaDatasource', files, configDir: packageRoot },
    to: { tag: 'schemaDatamodel', files },
    script: true,
    exitCode: true,
    filters: { externalTables: [], externalEnums: [] },
  });
  if (exitCode === 0) return null;
  // The store replaces rows in bulk and in any order, so references must be checked only at commit.
  return (stdout ?? '').replaceAll('ON UPDATE NO ACTION', '$& DEFERRABLE INITIALLY DEFERRED');
}
