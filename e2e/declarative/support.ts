import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { removeFolder, repositoryRoot, runCommand, tempFolder } from '../support/index.ts';

export const fixture = (name) => join(repositoryRoot, 'e2e/declarative/fixtures', name);

/** Gives a function that saves a text, or anything else as JSON, and returns its path. */
export function useFiles() {
  const folder = tempFolder();
  afterAll(() => removeFolder(folder));
  return (content, name = `${randomUUID()}.yaml`) => {
    const path = join(folder, name);
    writeFileSync(
      path,
      typeof content === 'string' ? content : JSON.stringify({ _format_version: '3.0', ...content }, null, 1),
    );
    return path;
  };
}

export const config = (gateway, args, env = {}) =>
  runCommand(['config', ...args], { env: { GATEHOUSE_ADMIN_URL: gateway.adminUrl, ...env } });
