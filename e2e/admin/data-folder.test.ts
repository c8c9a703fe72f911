import { readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import Database from 'libsql';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import {
  ISSUER,
  removeFolder,
  startTestManager,
  tempFolder,
} from '../../apps/manager/src/server/testing/manager.ts';
import { spawnManager } from '../../apps/manager/src/server/testing/manager-process.ts';

let parent;
let dataDir;
beforeEach(async () => {
  parent = await tempFolder();
  dataDir = join(parent, 'data #1');
  return () => removeFolder(parent);
});

async function start(overrides = {}) {
  const manager = await startTestManager({ dataDir, ...overrides });
  onTestFinished(manager.stop);
  return manager;
}
const refusal = (message) => ({ name: 'StartupError', message: expect.stringContaining(message) });

test('a second instance is refused while the first lives', async () => {
  const first = await spawnManager(dataDir);
  await expect(start()).rejects.toMatchObject(refusal('in use by another Gatehouse'));
  expect((await first.admin.put('/consumers/jane')).status).toBe(200);
  await first.kill();
  expect((await start()).clusterToken).toBe(first.clusterToken);
});

test('after a stop, the database file is whole without its log', async () => {
  const first = await start();
  await first.admin.post('/consumers', { username: 'kept' });
  await first.stop();
  for (const end of ['wal', 'shm']) await rm(join(dataDir, `gatehouse.db-${end}`), { force: true });
  expect((await (await start()).admin.get('/consumers/kept')).status).toBe(200);
});

test('the folder and its keys are private', async () => {
  await start();
  const mode = async (name) => (await stat(join(dataDir, name))).mode & 0o777;
  expect(await Promise.all(['.', 'encryption.key', 'cluster.token'].map(mode))).toEqual([
    0o700, 0o600, 0o600,
  ]);
});

test('a wrong or missing encryption key is refused, and the right one opens the secrets', async () => {
  const first = await start();
  const config = { issuer: ISSUER, client_id: ['c'], client_secret: ['s'] };
  const { body } = await first.admin.put('/plugins/p', { name: 'openid-connect', config });
  await first.stop();
  const encryptionKey = (await readFile(join(dataDir, 'encryption.key'), 'utf8')).trim();

  await expect(start({ encryptionKey: 'another' })).rejects.toMatchObject(
    refusal('GATEHOUSE_ENCRYPTION_KEY is not the one'),
  );
  await rm(join(dataDir, 'encryption.key'));
  await expect(start()).rejects.toMatchObject(refusal('encryption key is missing'));
  expect(await readdir(dataDir)).not.toContain('encryption.key');
  expect((await (await start({ encryptionKey })).admin.get('/plugins/p')).body).toEqual(body);
});

test('a database from a newer release is refused untouched', async () => {
  await (await start()).stop();
  const database = new Database(join(dataDir, 'gatehouse.db'));
  database.exec("INSERT INTO migrations VALUES ('9999_future'); PRAGMA wal_checkpoint(TRUNCATE)");
  database.close();
  const contents = () =>
    Promise.all(
      ['db', 'db-wal'].map((end) => readFile(join(dataDir, `gatehouse.${end}`), 'base64').catch(() => '')),
    );
  const before = await contents();
  await expect(start()).rejects.toMatchObject(refusal('newer release of Gatehouse (migration 9999_future)'));
  expect(await contents()).toEqual(before);
});

test('a file in place of the folder, or of the database, is named', async () => {
  await writeFile(join(parent, 'gatehouse.db'), 'not a database, though long enough to be taken for one');
  await expect(start({ dataDir: parent })).rejects.toMatchObject(refusal('Cannot open the database'));
  await expect(start({ dataDir: join(parent, 'gatehouse.db') })).rejects.toMatchObject(
    refusal('Cannot use the data folder'),
  );
});

test('a taken port is named, and the folder is let go', async () => {
  const other = await start({ dataDir: join(parent, 'other') });
  await expect(start({ adminListen: other.addresses.admin })).rejects.toMatchObject(
    refusal('the port is in use. Set GATEHOUSE_ADMIN_LISTEN'),
  );
  expect((await (await start()).admin.get('/status')).status).toBe(200);
});
