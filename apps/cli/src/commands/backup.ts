import { existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { Writable } from 'node:stream';
import { StartupError } from '@gatehouse/engine/process';
import { backUp } from '@gatehouse/manager/backup';
import { managerOptions } from '../settings/options.ts';
import type { Settings } from '../settings/parse.ts';
import { fileProblem, readBackupArguments, STANDARD_STREAM } from './backup-arguments.ts';

/** The name appears only once the file is whole and on disk. */
async function intoFile<T>(path: string, write: (output: Writable) => Promise<T>): Promise<T> {
  const draft = `${path}.${process.pid}.tmp`;
  const file = await open(draft, 'wx', 0o600).catch(fileProblem('write', path));
  try {
    const output = new Writable({
      write: (chunk, _, done) => file.writeFile(chunk).then(() => done(), done),
      final: (done) => file.sync().then(() => done(), done),
    });
    const result = await write(output).finally(() => file.close());
    await rename(draft, path).catch(fileProblem('write', path));
    return result;
  } finally {
    await rm(draft, { force: true });
  }
}

export async function run(settings: Settings, args: string[]): Promise<void> {
  const { path, force } = readBackupArguments('backup', args, settings);
  const write = (output: Writable) => backUp(managerOptions(settings), output);
  if (path !== STANDARD_STREAM && existsSync(path) && !force) {
    throw new StartupError(`${path} exists. To replace it, add --force.`);
  }
  const revision = await (path === STANDARD_STREAM ? write(process.stdout) : intoFile(path, write));
  console.error(
    `Backed up revision ${revision}. A restore also needs the encryption key, which is not in it.`,
  );
}
