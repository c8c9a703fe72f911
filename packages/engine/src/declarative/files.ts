import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import type { SourceFile } from './decode.ts';
import { FILE_LIMITS, inMebibytes } from './limits/index.ts';

const CONFIGURATION_FILE = /^[^.].*\.(?:ya?ml|json)$/i;
const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission to read it is denied',
};

/** Hidden entries are passed over, such as the folders behind the links of a mounted ConfigMap. */
async function filesIn(folder: string): Promise<string[]> {
  const found: string[] = [];
  for (const entry of (await readdir(folder, { withFileTypes: true })).sort((a, b) =>
    a.name < b.name ? -1 : 1,
  )) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) found.push(...(entry.name.startsWith('.') ? [] : await filesIn(path)));
    else if (CONFIGURATION_FILE.test(entry.name)) found.push(path);
  }
  return found;
}

async function readAtMost(stream: Readable, most: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > most) throw new Error(`at most ${inMebibytes(FILE_LIMITS.bytes)} of files are read at once`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads files, the YAML and JSON files below folders, and `-` for standard input. Its errors are fit to show. */
export async function readFiles(paths: readonly string[]): Promise<SourceFile[]> {
  const files: SourceFile[] = [];
  let left: number = FILE_LIMITS.bytes;
  for (const path of paths) {
    let name = path;
    try {
      const names = path !== '-' && (await stat(path)).isDirectory() ? await filesIn(path) : [path];
      if (names.length === 0) throw new Error('the folder holds no .yaml, .yml or .json file');
      for (name of names) {
        const bytes = await readAtMost(name === '-' ? process.stdin : createReadStream(name), left);
        left -= bytes.length;
        files.push({ name: name === '-' ? 'stdin' : name, bytes });
      }
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      throw new Error(`${name}: ${CAUSES[code] ?? message}`, { cause: error });
    }
  }
  return files;
}
