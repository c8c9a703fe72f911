import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { restore } from '@gatehouse/manager/backup';
import { managerOptions } from '../settings/options.ts';
import type { Settings } from '../settings/parse.ts';
import { fileProblem, readBackupArguments, STANDARD_STREAM } from './backup-arguments.ts';

export async function run(settings: Settings, args: string[]): Promise<void> {
  const { path, force } = readBackupArguments('restore', args, settings);
  const archive = await (path === STANDARD_STREAM ? buffer(process.stdin) : readFile(path)).catch(
    fileProblem('read', path),
  );
  const options = managerOptions(settings);
  const { release, created_at } = await restore(options, archive, force);
  const place = options.databaseUrl ? 'PostgreSQL' : options.dataDir;
  console.error(`Restored the backup that Gatehouse ${release} took at ${created_at} into ${place}.`);
}
