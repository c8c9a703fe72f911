import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import {
  gatewayEnv,
  removeFolder,
  request,
  runCommand,
  startEcho,
  startGateway,
  tempFolder,
} from '../support/index.ts';

const folder = tempFolder('backup');
afterAll(() => removeFolder(folder));

const oneLine = (code, text) => ({
  code,
  stdout: '',
  stderr: expect.stringMatching(new RegExp(`^.*${text}.*\n$`)),
});

test('a backup of a running gateway brings it back, also after a crash left a log behind', {
  timeout: 180_000,
}, async () => {
  const [gateway, echo] = [await startGateway(), await startEcho()];
  onTestFinished(() => Promise.all([gateway.stop(), echo.stop()]));
  const gatehouse = (...args) => runCommand(args, { env: gatewayEnv(gateway.dataDir) });
  const file = join(folder, 'backup.gz');
  await gateway.admin.create('/services', { name: 'app', url: echo.url });
  await gateway.admin.create('/services/app/routes', { name: 'kept', paths: ['/kept'] });

  expect(await gatehouse('backup', file)).toEqual(oneLine(0, 'Backed up revision 3'));
  expect([readdirSync(folder), statSync(file).mode & 0o777]).toEqual([['backup.gz'], 0o600]);
  await gateway.admin.patch('/routes/kept', { paths: ['/later'] });
  expect(await gatehouse('backup', file)).toEqual(oneLine(1, 'exists. To replace it, add --force'));
  expect(await gatehouse('restore', file, '--force')).toEqual(oneLine(1, 'in use by another Gatehouse'));

  await gateway.kill();
  expect(await gatehouse('restore', file)).toEqual(oneLine(1, 'already holds an installation'));
  expect(await gatehouse('restore', file, '--force')).toEqual(oneLine(0, 'Restored'));
  await gateway.restart();
  const statusOf = async (path) => (await request(gateway.proxyUrl + path)).status;
  expect([await statusOf('/kept'), await statusOf('/later')]).toEqual([200, 404]);
});

test.each([
  [['backup'], 2, 'Usage: gatehouse backup FILE'],
  [['restore', 'a', '--yes'], 2, 'Usage: gatehouse restore FILE'],
  [['backup', join(folder, 'none/backup.gz')], 1, 'Cannot write .*ENOENT'],
  [['restore', join(folder, 'none.gz')], 1, 'Cannot read .*ENOENT'],
])('a mistake gives one line (%#)', async (args, code, text) => {
  expect(await runCommand(args, { env: gatewayEnv(join(folder, 'data')) })).toEqual(oneLine(code, text));
});
