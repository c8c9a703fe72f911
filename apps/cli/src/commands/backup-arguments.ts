import { StartupError } from '@gatehouse/engine/process';
import { UsageError } from '../failure.ts';
import type { Settings } from '../settings/parse.ts';

export const STANDARD_STREAM = '-';

export function readBackupArguments(command: 'backup' | 'restore', args: string[], settings: Settings) {
  const [path, ...extra] = args.filter((arg) => arg !== '--force');
  if (!path || /^-./.test(path) || extra.length > 0) {
    throw new UsageError(`Usage: gatehouse ${command} FILE [--force]`);
  }
  if (path === STANDARD_STREAM && (command === 'backup' ? process.stdout : process.stdin).isTTY) {
    throw new UsageError(
      'A backup cannot pass through a terminal. Redirect it, and give "docker compose" -T.',
    );
  }
  if (settings.DECLARATIVE_CONFIG) {
    throw new StartupError(
      `"${command}" is for a database, and GATEHOUSE_DECLARATIVE_CONFIG runs without one: its files are the configuration.`,
    );
  }
  return { path, force: args.includes('--force') };
}

export const fileProblem = (action: 'read' | 'write', path: string) => (error: Error) => {
  throw new StartupError(`Cannot ${action} ${path}: ${error.message.split(',')[0]}.`);
};
