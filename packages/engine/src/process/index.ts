export * from './addresses.ts';
export * from './log-options.ts';
export * from './startup-error.ts';
