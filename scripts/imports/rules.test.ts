import { globSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { importProblems } from './rules.ts';

const ENGINE = 'packages/engine/src/router/a.ts';
const SCHEMA = 'packages/engine/src/schema/a.ts';
const PROXY = 'apps/proxy/src/a.ts';
const BROWSER = 'apps/manager/src/features/a.tsx';
const SERVER = 'apps/manager/src/server/a.ts';
const CLI = 'apps/cli/src/a.ts';

test('the repository keeps to the table of folders', () => {
  const root = fileURLToPath(new URL('../..', import.meta.url));
  const files = globSync(['{apps,packages}/*/src/**/*.{ts,tsx}', '{scripts,bench}/**/*.{ts,js}'], {
    cwd: root,
    exclude: ['**/generated/**', 'scripts/imports/*.test.ts'],
  });
  expect(files).toEqual(
    expect.arrayContaining(['apps/proxy/src/index.ts', 'apps/manager/src/app/layout.tsx']),
  );
  expect(files.flatMap((file) => importProblems(file, readFileSync(root + file, 'utf8')))).toEqual([]);
});

test.for([
  [ENGINE, "import type { A } from '@gatehouse/proxy';", 'packages/engine may not'],
  [ENGINE, "import { A } from '@prisma/client';", 'only the manager'],
  [ENGINE, "const next = await import('next');", 'only the manager'],
  [ENGINE, "import {\n  isIP,\n  createServer as serve,\n} from 'node:net';", 'no listener'],
  [ENGINE, "import http from 'node:http';", 'no listener'],
  [ENGINE, "import * as tls from 'tls';", 'no listener'],
  [ENGINE, "import { serve } from '@hono/node-server';", 'no listener'],
  [ENGINE, "import { a } from './testing/reference.ts';", 'test code'],
  [SCHEMA, "import { isIP } from 'node:net';", 'also runs in browsers'],
  [SCHEMA, "export * from '../crypto/index.ts';", 'also runs in browsers'],
  [PROXY, "export { a } from '@gatehouse/manager';", 'apps/proxy may not'],
  [PROXY, "import pg, { Pool } from 'pg';", 'only the manager'],
  [PROXY, "import '../../../packages/engine/src/router/index.ts';", 'crosses a package'],
  [PROXY, "import { a } from '../../../e2e/support/index.ts';", 'crosses a package'],
  [BROWSER, "import { routes } from '@gatehouse/engine/entities';", 'needs Node'],
  [BROWSER, "import { type Route } from '@gatehouse/engine/entities';", 'needs Node'],
  [BROWSER, "import { a } from '../server/errors.ts';", 'needs Node'],
  [BROWSER, "import { join } from 'node:path';", 'needs Node'],
  [SERVER, "import { a } from '@gatehouse/demo';", 'apps/manager may not'],
  [CLI, "import { a } from '@gatehouse/engine/gateway';", 'apps/cli may not'],
  [CLI, "import { a } from '../../manager/src/server/start.ts';", 'crosses a package'],
  ['packages/demo/src/a.ts', "import { a } from '@gatehouse/engine/http';", 'packages/demo may not'],
  ['scripts/a.ts', "import { a } from '../apps/manager/src/options.ts';", 'crosses a package'],
  ['apps/proxy/src/a.test.ts', "import { a } from '../../manager/src/options.ts';", 'crosses a package'],
] as const)('%s may not have %j', ([file, source, problem]) => {
  expect(importProblems(file, source)).toEqual([expect.stringContaining(problem)]);
});

test.for([
  [ENGINE, "import { isIP, type Server } from 'node:net';"],
  [SCHEMA, "import type { Entity } from '../entities/index.ts';"],
  [BROWSER, "import type { Route } from '@gatehouse/engine/entities';"],
  [BROWSER, "import { field } from '@gatehouse/engine/schema';"],
  [SERVER, "import pg from 'pg';"],
  [CLI, "const { startProxy } = await import('@gatehouse/proxy');"],
  ['apps/proxy/src/a.test.ts', "import { a } from '../../../e2e/support/index.ts';"],
] as const)('%s may have %j', ([file, source]) => {
  expect(importProblems(file, source)).toEqual([]);
});
