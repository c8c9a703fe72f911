import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { parseSettings } from './parse.ts';

const folder = mkdtempSync(join(tmpdir(), 'gatehouse-secrets-'));
afterAll(() => rmSync(folder, { recursive: true }));

function fileOf(text) {
  const path = join(folder, crypto.randomUUID());
  writeFileSync(path, text);
  return path;
}

const parse = (values) =>
  parseSettings(
    Object.fromEntries(Object.entries(values).map(([name, value]) => [`GATEHOUSE_${name}`, value])),
  );

test('a secret comes from its file, and a password joins its URL', () => {
  const { settings } = parse({
    ENCRYPTION_KEY_FILE: fileOf(`${'k'.repeat(32)}\n`),
    DATABASE_URL_FILE: fileOf('postgresql://me@db:5432/main'),
    DATABASE_PASSWORD_FILE: fileOf('p@ss/%41\n'),
  });
  expect(settings).toMatchObject({
    ENCRYPTION_KEY: 'k'.repeat(32),
    DATABASE_URL: 'postgresql://me:p%40ss%2F%2541@db:5432/main',
  });
});

test.each([
  [
    { CLUSTER_TOKEN_FILE: join(folder, 'hunter2') },
    /^GATEHOUSE_CLUSTER_TOKEN_FILE: cannot read (?!.*hunter2)/,
  ],
  [{ CLUSTER_TOKEN_FILE: fileOf('\n') }, 'is empty'],
  [{ CLUSTER_TOKEN_FILE: fileOf('short') }, 'at least 32 characters'],
  [{ CLUSTER_TOKEN_FILE: fileOf('a'), CLUSTER_TOKEN: 'b' }, 'not both'],
  [{ DATABASE_PASSWORD_FILE: fileOf('a') }, 'needs GATEHOUSE_DATABASE_URL'],
  [{ DATABASE_PASSWORD_FILE: fileOf('a'), DATABASE_URL: 'postgresql://me:b@db/main' }, 'no password'],
  [{ CLUSTER_TOKEN_FIEL: 'a' }, 'Did you mean GATEHOUSE_CLUSTER_TOKEN_FILE?'],
])('faulty secret files are refused (%#)', (values, message) => {
  expect(() => parse(values)).toThrow(message);
});
