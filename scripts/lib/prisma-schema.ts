import type { Dialect } from '@gatehouse/manager/migrations';

/** prisma/schema.prisma is written for SQLite. The other dialect's schema differs in its provider alone. */
export function schemaFor(dialect: Dialect, source: string): string {
  return source.replace('provider = "sqlite"', `provider = "${dialect}"`);
}
