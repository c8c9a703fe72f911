export type { ManagerOptions, RunningManager } from './options.ts';
export { startManager } from './server/start.ts';
