export * from './chain.ts';
export * from './gateway.ts';
export * from './identity-headers.ts';
export * from './other-readings.ts';
export type { LinkedRoute } from './route-table.ts';
export * from './test-token.ts';
export * from './vault.ts';
export * from './vault-files.ts';
export * from './well-known.ts';
