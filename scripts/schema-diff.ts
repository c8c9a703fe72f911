import { readFile } from 'node:fs/promises';
import { type Dialect, readMigrations } from '@gatehouse/manager/migrations';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import type { SchemaEngine } from '@prisma/schema-engine-wasm';
import pg from 'pg';
import { runSql } from '../e2e/support/postgresql.ts';
import { schemaFor } from './lib/prisma-schema.ts';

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

/** The engine reads columns of the catalog's one-byte type, which the adapter knows only when they pass as text. */
function postgresqlFactory(connectionString: string): PrismaPg {
  const pool = new pg.Pool({ connectionString });
  const run = pool.query.bind(pool);
  const { CHAR, TEXT } = pg.types.builtins;
  async function query(config: pg.QueryConfig) {
    const result = await run(config);
    for (const field of result.fields) if (field.dataTypeID === CHAR) field.dataTypeID = TEXT;
    return result;
  }
  return new PrismaPg(Object.assign(pool, { query }), { schema: 'public', disposeExternalPool: true });
}

/**
 * The SQL that takes a database with every checked-in migration to the schema; null when there is none.
 * The dialect is PostgreSQL's if the URL of an empty database is given.
 */
export async function missingSql(
  packageRoot: string,
  source: string,
  postgresqlUrl?: string,
): Promise<string | null> {
  const dialect: Dialect = postgresqlUrl ? 'postgresql' : 'sqlite';
  const schema = schemaFor(dialect, source);
  const factory = postgresqlUrl ? postgresqlFactory(postgresqlUrl) : new PrismaLibSql({ url: ':memory:' });
  const database = await factory.connect();
  for (const { sql } of await readMigrations(packageRoot, dialect)) {
    // That adapter would cut the script at every semicolon.
    await (postgresqlUrl ? runSql(postgresqlUrl, sql) : database.executeScript(sql));
  }
  Object.assign(factory, { connect: async () => database });

  const engine = await engineClass.new(
    { datamodels: [['schema.prisma', schema]] },
    () => {},
    bindMigrationAwareSqlAdapterFactory(factory),
  );
  const files = [{ path: 'schema.prisma', content: schema }];
  const { exitCode, stdout } = await engine
    .diff({
      from: { tag: 'schemaDatasource', files, configDir: packageRoot },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    })
    .finally(() => database.dispose());
  if (exitCode === 0) return null;
  // The store replaces rows in bulk and in any order, so references must be checked only at commit.
  const sql = (stdout ?? '').replaceAll('ON UPDATE NO ACTION', '$& DEFERRABLE INITIALLY DEFERRED');
  // Text then sorts as in SQLite, whatever the server's locale.
  return postgresqlUrl ? sql.replaceAll('" TEXT', '$& COLLATE "C"') : sql;
}
