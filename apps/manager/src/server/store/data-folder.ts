import { chmod, mkdir, open, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { randomToken } from '@gatehouse/engine/crypto';
import { StartupError } from '@gatehouse/engine/process';
import Database from 'libsql';

export const LOCK_FILE = 'manager.lock';

/** Makes the folder private and keeps other managers out of it. Returns the way to let go. */
export async function claimDataFolder(folder: string): Promise<() => void> {
  let lock: Database.Database | undefined;
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await chmod(folder, 0o700);
    // Node has no file locks, but SQLite takes one, and the system drops it however the process ends.
    lock = new Database(join(folder, LOCK_FILE), { timeout: 0 });
    lock.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    lock?.close();
    const { code, message } = error as NodeJS.ErrnoException;
    throw new StartupError(
      code === 'SQLITE_BUSY'
        ? `The data folder ${folder} is in use by another Gatehouse. Stop that one, or set GATEHOUSE_DATA_DIR to another folder.`
        : `Cannot use the data folder ${folder}: ${message}. Set GATEHOUSE_DATA_DIR to a folder that this user owns.`,
    );
  }
  return () => lock.close();
}

export async function readSecretFile(folder: string, name: string): Promise<string | null> {
  const file = join(folder, name);
  try {
    return (await readFile(file, 'utf8')).trim() || null;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return null;
    throw new StartupError(`Cannot read ${file}: ${message}`);
  }
}

/** The file is whole and on disk before anything is encrypted with its secret. */
export async function generateSecretFile(folder: string, name: string): Promise<string> {
  const secret = randomToken();
  const draft = join(folder, `${name}.new`);
  const file = await open(draft, 'w', 0o600);
  await file
    .writeFile(`${secret}\n`)
    .then(() => file.sync())
    .finally(() => file.close());
  await rename(draft, join(folder, name));
  await syncFolder(folder);
  return secret;
}

/** Makes a rename last. Windows cannot sync a folder. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const directory = await open(folder, 'r');
  await directory.sync().finally(() => directory.close());
}
