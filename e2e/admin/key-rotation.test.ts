import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { descendantsOf, eventually, gatewayEnv, spawnCommand, startGateway } from '../support/index.ts';
import { killIfRunning } from '../support/processes.ts';

const [OLD, NEW] = ['old', 'new'].map((word) => `the-${word}-encryption-key-of-this-test`);
const KEYS = Array.from({ length: 500 }, (_, index) => `api-key-${index}`);

const sealedIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.startsWith('gatehouse.db'))
    .flatMap((name) => readFileSync(join(folder, name), 'latin1').match(/"secrets":"[\w-]{40}/g) ?? []);

test('a rotation that is killed halfway is finished by the next start, and leaves nothing under the old key', async () => {
  const gateway = await startGateway({ command: 'manager', env: { GATEHOUSE_ENCRYPTION_KEY: OLD } });
  onTestFinished(gateway.stop);
  const { admin, dataDir } = gateway;
  const file = {
    _format_version: '3.0',
    consumers: [{ username: 'ann', keyauth_credentials: KEYS.map((key) => ({ key })) }],
  };
  await admin.create('/config/apply', file);
  await gateway.kill();
  const underOldKey = new Set(sealedIn(dataDir));
  expect(underOldKey.size).toBe(KEYS.length);

  const env = { GATEHOUSE_ENCRYPTION_KEY: NEW, GATEHOUSE_PREVIOUS_ENCRYPTION_KEY: OLD };
  const { child, output, closed } = spawnCommand(['manager'], { env: gatewayEnv(dataDir, { env }) });
  await eventually(() => output.stdout.includes('rotating the encryption key'), {
    interval: 5,
    timeout: 50_000,
  });
  await sleep(50);
  for (const pid of [child.pid, ...descendantsOf(child.pid).map((row) => row.pid)]) killIfRunning(pid);
  await closed;

  await gateway.restart(env);
  for (const key of [KEYS[0], KEYS.at(-1)]) expect((await admin.get(`/key-auths/${key}`)).body.key).toBe(key);
  await gateway.kill();
  const now = new Set(sealedIn(dataDir));
  expect([now.size >= KEYS.length, [...now].filter((sealed) => underOldKey.has(sealed))]).toEqual([true, []]);
}, 120_000);
