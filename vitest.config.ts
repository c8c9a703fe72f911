import { defineConfig } from 'vitest/config';

/** These run on SQLite in their own project, and again on PostgreSQL. */
const STORE_SUITES = [
  'apps/manager/src/server/{store,admins,declarative,isolation,revisions,backup}/*.test.ts',
  'e2e/admin/{cluster,entities,errors,revisions}.test.ts',
];

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Many tests wait for something to expire.
    maxWorkers: 3,
    // Loading the modules anew for each file would add minutes.
    isolate: false,
    // Node runs the sources itself, which is quicker than Vite's transform.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['{packages,apps}/*/src/**/*.test.ts', 'scripts/**/*.test.ts'] },
      },
      {
        extends: true,
        test: { name: 'system', include: ['e2e/**/*.test.ts'], globalSetup: 'e2e/support/build.ts' },
      },
      {
        extends: true,
        test: { name: 'postgresql', include: STORE_SUITES, globalSetup: 'e2e/support/shared-postgresql.ts' },
      },
    ],
  },
});
