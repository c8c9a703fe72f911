import type { TestProject } from 'vitest/node';
import { startPostgresql } from './postgresql.ts';

declare module 'vitest' {
  interface ProvidedContext {
    postgresqlUrl?: string;
  }
}

/** Vitest's global set-up for the project that runs the store's suites again on PostgreSQL. */
export async function setup(project: TestProject) {
  const server = await startPostgresql();
  project.provide('postgresqlUrl', server.url);
  return server.stop;
}
