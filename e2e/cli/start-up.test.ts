import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import {
  type Echo,
  eventually,
  gatewayEnv,
  removeFolder,
  request,
  runCommand,
  startEcho,
  startGateway,
  tempFolder,
} from '../support/index.ts';

const folder = tempFolder();
let echo: Echo;

beforeAll(async () => {
  echo = await startEcho();
});

afterAll(async () => {
  await echo.stop();
  removeFolder(folder);
});

// runCommand settles only when every process that shares the output has ended.
test.each([
  ['start', 'GATEHOUSE_ADMIN_LISTEN'],
  ['start', 'GATEHOUSE_PROXY_LISTEN'],
  ['demo', 'GATEHOUSE_DEMO_ECHO_LISTEN'],
])('%s explains a taken %s in one line and ends', async (command, variable) => {
  const taken = `127.0.0.1:${echo.port}`;
  const env = gatewayEnv(join(folder, variable), { env: { [variable]: taken } });
  expect(await runCommand([command], { env })).toMatchObject({
    code: 1,
    stderr: `gatehouse: Cannot listen on ${taken}: the port is in use. Set ${variable} to another address.\n`,
  });
});

test('stdout holds only JSON, and a listener that is off is not announced', async () => {
  const gateway = await startGateway({
    env: { GATEHOUSE_CLUSTER_LISTEN: 'off', GATEHOUSE_STATUS_LISTEN: 'off' },
  });
  onTestFinished(gateway.stop);
  expect(Object.keys(gateway.banner)).toEqual(['Admin API', 'Proxy']);
  expect((await request(`${gateway.proxyUrl}/nowhere`)).status).toBe(404);
  await eventually(() => expect(gateway.stdout()).toContain('/nowhere'));
  expect(gateway.logs()).toHaveLength(gateway.stdout().split('\n').length - 1);
});

test('a manager and a proxy run apart', async () => {
  const GATEHOUSE_CLUSTER_TOKEN = 't'.repeat(32);
  const manager = await startGateway({ command: 'manager', env: { GATEHOUSE_CLUSTER_TOKEN } });
  onTestFinished(manager.stop);
  const env = { GATEHOUSE_CLUSTER_TOKEN, GATEHOUSE_MANAGER_URL: `${manager.clusterUrl}/` };
  const proxy = await startGateway({ command: 'proxy', env });
  onTestFinished(proxy.stop);

  await manager.admin.create('/services', { name: 'echo', url: echo.url });
  await manager.admin.create('/services/echo/routes', { paths: ['/apart'] });
  expect((await request(`${proxy.proxyUrl}/apart/x`)).body.path).toBe('/x');
});
