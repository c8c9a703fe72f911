// Generates a Prisma client for each database, with no download.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { schemaFor } from './lib/prisma-schema.ts';

const cli = createRequire(import.meta.url).resolve('prisma/build/index.js');
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function generate(schema: string): void {
  execFileSync(process.execPath, [cli, 'generate', '--no-hints', '--schema', schema], {
    stdio: ['ignore', 'ignore', 'inherit'],
    env: {
      ...process.env,
      // The command fetches a native schema engine that it never runs, unless it is told that there is one.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: '1',
    },
  });
}

const SOURCE = 'prisma/schema.prisma';
const OUTPUT = 'apps/manager/src/server/store/generated';
const DERIVED = `${OUTPUT}/postgresql.prisma`;

rmSync(OUTPUT, { recursive: true, force: true });
generate(SOURCE);
writeFileSync(
  DERIVED,
  schemaFor('postgresql', readFileSync(SOURCE, 'utf8')).replace(`../${OUTPUT}`, 'postgresql'),
);
generate(DERIVED);
