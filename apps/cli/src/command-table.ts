import type { Lifetime } from './lifetime.ts';
import type { Settings } from './settings/parse.ts';

export interface Command {
  summary: string;
  /** Loaded on demand, so that a process holds only the code that it runs. */
  load(): Promise<{ run(settings: Settings, lifetime: Lifetime): Promise<void> }>;
}

export const COMMANDS = new Map<string, Command>([
  ['start', { summary: 'Run the manager and the proxy', load: () => import('./commands/start.ts') }],
  ['manager', { summary: 'Run the UI and the Admin API alone', load: () => import('./commands/manager.ts') }],
  ['proxy', { summary: 'Run a proxy that follows a manager', load: () => import('./commands/proxy.ts') }],
  [
    'demo',
    {
      summary: 'Like start, with a demo provider and an echo service',
      load: () => import('./commands/demo.ts'),
    },
  ],
]);

/** A command that takes arguments, does its work and ends. */
export interface Task {
  summary: string;
  load(): Promise<{ run(settings: Settings, args: string[]): Promise<void> }>;
}

export const TASKS = new Map<string, Task>([
  [
    'admin',
    {
      summary: 'reset [NAME] [--token]: give a super admin a new password or an API token',
      load: () => import('./commands/admin-reset.ts'),
    },
  ],
  [
    'backup',
    {
      summary: 'FILE [--force]: copy the database while the gateway runs',
      load: () => import('./commands/backup.ts'),
    },
  ],
  [
    'restore',
    {
      summary: 'FILE [--force]: put a backup into SQLite or PostgreSQL',
      load: () => import('./commands/restore.ts'),
    },
  ],
  [
    'health',
    { summary: '[proxy|manager]: exit with 0 if it is ready', load: () => import('./commands/health.ts') },
  ],
]);
