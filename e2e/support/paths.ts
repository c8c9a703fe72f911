import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const repositoryRoot = fileURLToPath(new URL('../..', import.meta.url));

export const tempFolder = (purpose = 'test') => mkdtempSync(join(tmpdir(), `gatehouse-${purpose}-`));

export const removeFolder = (path: string) => rmSync(path, { recursive: true, force: true, maxRetries: 3 });
