export type { ManagerOptions, RunningManager } from './options.ts';
export { resetAdmin } from './server/admins/reset.ts';
export type { Difference } from './server/declarative/types.ts';
export type { Written } from './server/services.ts';
export { startManager } from './server/start.ts';
