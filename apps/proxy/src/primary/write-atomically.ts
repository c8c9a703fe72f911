import { open, rename, rm, writeFile } from 'node:fs/promises';

/** Leaves either the old file or the whole new one, readable by this user alone. */
export async function writeAtomically(path: string, content: string | Iterable<string>): Promise<void> {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    const file = await open(temporary, 'w', 0o600);
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}
