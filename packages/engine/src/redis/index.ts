export * from './connection.ts';
export * from './counters.ts';
export * from './deadline.ts';
