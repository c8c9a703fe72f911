import { fork } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { clientsOf, managerOptions } from './manager.ts';

/** A manager in a process of its own, which ends with the test. */
export async function spawnManager(dataDir, overrides = {}) {
  const options = JSON.stringify(managerOptions(dataDir, overrides));
  const child = fork(new URL('manager-main.ts', import.meta.url), [options], { silent: true, execArgv: [] });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => {
      output += chunk;
    });
  const closed = once(child, 'close');
  const kill = async () => {
    child.kill('SIGKILL');
    await closed;
  };
  onTestFinished(kill);
  const [started] = await Promise.race([once(child, 'message'), closed.then(() => [{ error: output }])]);
  if (started.error !== undefined) throw new Error(started.error);
  return { ...started, ...clientsOf(started), kill, output: () => output };
}
