import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const repositoryRoot = fileURLToPath(new URL('../..', import.meta.url));

export const tempFolder = (purpose = 'test') => mkdtempSync(join(tmpdir(), `gatehouse-${purpose}-`));

export const removeFolder = (path: string) => rmSync(path, { recursive: true, force: true, maxRetries: 3 });

/** npm puts the pinned Node first on the path. An installed package has only the machine's. */
export const machinePath = () =>
  (process.env.PATH ?? '').split(delimiter).filter((folder) => !folder.includes('node_modules'));

export function machineNode(): string {
  const node = machinePath()
    .map((folder) => join(folder, 'node'))
    .find(existsSync);
  if (!node) throw new Error('No Node on the path besides the pinned one');
  return node;
}
