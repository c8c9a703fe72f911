export * from './sealer.ts';
export * from './tokens.ts';
