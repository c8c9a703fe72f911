import { readFileSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { StartupError } from '../process/index.ts';

const LARGEST_FILE_BYTES = 64 * 1024;

/** `fault` completes a sentence about the file, and shows neither its text nor where a link leads. */
export type VaultFile = { text: string; fault?: undefined } | { text?: undefined; fault: string };

function isWithin(folder: string, path: string): boolean {
  const way = relative(realpathSync(folder), path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** The one folder that `{vault://file/…}` reads. */
export class VaultFiles {
  readonly #folder: string;
  readonly #dataDir: string;
  readonly #lastRead = new Map<string, VaultFile>();

  constructor(folder: string, dataDir: string) {
    this.#folder = folder;
    this.#dataDir = dataDir;
  }

  read(path: string): VaultFile {
    const file = this.#load(path);
    // An earlier reading stays, or whoever holds it would never hear of the change.
    if (!this.#lastRead.has(path)) this.#lastRead.set(path, file);
    return file;
  }

  /** The paths that were read, and would now read differently. Each is told once. */
  takeChanged(): string[] {
    const changed = [...this.#lastRead].flatMap(([path, { text, fault }]) => {
      const now = this.#load(path);
      return now.text === text && now.fault === fault ? [] : path;
    });
    for (const path of changed) this.#lastRead.delete(path);
    return changed;
  }

  #load(path: string): VaultFile {
    try {
      // Links are followed, since Kubernetes mounts secrets as links within the folder.
      const real = realpathSync(join(this.#folder, path));
      if (!isWithin(this.#folder, real)) return { fault: 'leads out of the vault folder' };
      if (isWithin(this.#dataDir, real)) return { fault: "is in the gateway's data folder" };
      const stats = statSync(real);
      if (!stats.isFile()) return { fault: 'is not a file' };
      if (stats.size > LARGEST_FILE_BYTES) return { fault: `is larger than ${LARGEST_FILE_BYTES / 1024} KB` };
      // What /proc shows of a process has no size.
      const text = stats.size === 0 ? '' : readFileSync(real, 'utf8').replace(/^\ufeff|[\r\n]+$/g, '');
      return text === '' ? { fault: 'is empty' } : { text };
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      const absent = code === 'ENOENT' || code === 'ENOTDIR';
      return { fault: absent ? 'is not in the vault folder' : `cannot be read (${code})` };
    }
  }
}

interface Folders {
  vaultDir?: string | null;
  dataDir: string;
}

export function openVaultFiles({ vaultDir, dataDir }: Folders): VaultFiles | undefined {
  return vaultDir ? new VaultFiles(vaultDir, dataDir) : undefined;
}

export function checkVaultFolder({ vaultDir, dataDir }: Folders): void {
  if (!vaultDir) return;
  if (!statSync(vaultDir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new StartupError(`GATEHOUSE_VAULT_DIR names ${vaultDir}, which is not a folder.`);
  }
  if (isWithin(dataDir, realpathSync(vaultDir))) {
    throw new StartupError(
      'GATEHOUSE_VAULT_DIR must lie outside the data folder, whose files no reference may read.',
    );
  }
}
