import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The build is flat, so every chunk lies directly in `dist`. */
export const distDir = fileURLToPath(new URL('.', import.meta.url));

export const packageRoot = resolve(distDir, '..');

export const version: string = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')).version;
