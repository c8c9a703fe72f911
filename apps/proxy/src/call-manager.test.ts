import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { callManager } from './call-manager.ts';

it('turns to the next manager within the call when no connection to the first comes about', async () => {
  const silent = createTcpServer((socket) => socket.on('error', () => undefined).unref());
  const working = createServer((_, response) => response.end('answered'));
  for (const server of [silent, working]) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
  }
  const managerUrls = [
    `https://127.0.0.1:${silent.address().port}`,
    `http://127.0.0.1:${working.address().port}`,
  ];

  const answer = callManager({ managerUrls, clusterToken: 'token' }, '/', {
    signal: AbortSignal.timeout(9000),
  });
  expect(await answer).toEqual({ status: 200, text: 'answered' });
});
