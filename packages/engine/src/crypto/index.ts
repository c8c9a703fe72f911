export * from './quick-hash.ts';
export * from './sealer.ts';
export * from './tokens.ts';
