import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, startDaemon } from './daemon.ts';
import { removeFolder, tempFolder } from './paths.ts';

/** A real forward proxy that reaches loopback hosts only. */
export async function startTinyproxy(signIn?: { username: string; password: string }) {
  const folder = tempFolder('tinyproxy');
  const file = (name: string) => join(folder, name);
  const port = await freePort();
  const config = [
    ...[`Port ${port}`, 'Listen 127.0.0.1', 'Timeout 60', 'LogLevel Connect', `LogFile "${file('log')}"`],
    ...[`Filter "${file('hosts')}"`, 'FilterDefaultDeny Yes'],
    ...(signIn ? [`BasicAuth ${signIn.username} ${signIn.password}`] : []),
  ];
  writeFileSync(file('hosts'), '^localhost$\n^127\\.0\\.0\\.[0-9]*$\n');
  writeFileSync(file('conf'), `${config.join('\n')}\n`);
  const daemon = await startDaemon('tinyproxy', ['-d', '-c', file('conf')], port);
  return {
    port,
    url: `http://127.0.0.1:${port}`,
    /** The request lines so far, such as `CONNECT 127.0.0.1:8080 HTTP/1.1`. */
    requests: (): string[] =>
      readFileSync(file('log'), 'utf8').match(/(?<=Request \(file descriptor \d+\): ).*/g) ?? [],
    async stop() {
      await daemon.stop('SIGKILL');
      removeFolder(folder);
    },
  };
}
