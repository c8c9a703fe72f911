import type { Dialect } from '../../apps/manager/src/server/store/migrate.ts';

/** prisma/schema.prisma is written for SQLite. The other dialect's schema differs in its provider alone. */
export function schemaFor(dialect: Dialect, source: string): string {
  return source.replace('provider = "sqlite"', `provider = "${dialect}"`);
}
