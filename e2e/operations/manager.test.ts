import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import Database from 'libsql';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { buildUi } from '../support/build.ts';
import { eventually, request, startGateway } from '../support/index.ts';

beforeAll(buildUi, 600_000);

async function startManager(options = {}) {
  const manager = await startGateway({ command: 'manager', ...options });
  onTestFinished(manager.stop);
  return manager;
}

test.each([
  ['an uncaught exception', 'throw new Error("stray")'],
  ['an unhandled rejection', 'Promise.reject(new Error("stray"))'],
])('%s ends a manager that has rendered a page', { timeout: 120_000 }, async (_, fault) => {
  const preload = encodeURIComponent(`process.on("SIGUSR2", () => { ${fault} })`);
  const manager = await startManager({
    ui: true,
    env: { NODE_OPTIONS: `--import=data:text/javascript,${preload}` },
  });
  expect((await request(manager.uiUrl)).status).toBe(200);
  process.kill(manager.pids().supervisor, 'SIGUSR2');
  expect(await manager.closed).toBe(1);
  expect(manager.stderr()).toContain('Error: stray');
});

test('a manager that stops is no longer ready, and finishes the write under way', async () => {
  const manager = await startManager();
  const ready = async () => (await request(`${manager.clusterUrl}/status/ready`)).status;
  expect(await ready()).toBe(200);
  const write = httpRequest(`${manager.adminUrl}/consumers`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', expect: '100-continue' },
  });
  await once(write, 'continue');
  process.kill(manager.pids().supervisor, 'SIGTERM');
  await eventually(async () => (await ready()) === 503);
  const [response] = await once(write.end('{"username":"late"}'), 'response');
  expect([response.statusCode, await text(response)]).toEqual([201, expect.stringContaining('late')]);
  expect(await manager.closed).toBe(0);
});

test('GATEHOUSE_HISTORY_DAYS prunes the history, and a pruned revision says so', async () => {
  const manager = await startManager();
  for (const username of ['a', 'b']) await manager.admin.create('/consumers', { username });
  const database = new Database(join(manager.dataDir, 'gatehouse.db'));
  const lastWeek = new Date(Date.now() - 7 * 86_400_000).toISOString().replace('Z', '+00:00');
  database.exec(`UPDATE revisions SET createdAt = '${lastWeek}'`);
  database.close();
  await manager.restart({ GATEHOUSE_HISTORY_DAYS: '5' });
  expect((await manager.admin.get('/revisions')).body.data).toMatchObject([{ revision: 3 }]);
  expect(await manager.admin.post('/revisions/2/restore')).toMatchObject({
    status: 404,
    body: { message: expect.stringContaining('Revision 2 has been pruned') },
  });
});
