import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { HttpClient } from './http-client.ts';

it('counts the calls that timed out for as long as they wait for a connection', async () => {
  const silent = createServer((socket) => socket.on('error', () => undefined).unref());
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  const http = new HttpClient({ timeout: 200, keepalive: true, ssl_verify: true, https_proxy: null });
  onTestFinished(() => {
    http.close();
    silent.close();
  });
  const url = `https://127.0.0.1:${silent.address().port}/`;
  const burst = () =>
    Promise.all(Array.from({ length: 1024 }, () => http.send({ url }).catch(({ reason }) => reason)));

  expect(new Set(await burst())).toEqual(new Set(['provider_timeout']));
  expect(await burst()).toContain('provider_busy');
});

it('gives up a tunnel that the proxy never opens', async () => {
  let closed = 0;
  const silent = createServer((socket) => {
    socket.on('error', () => undefined).on('close', () => closed++);
    socket.resume().unref();
  });
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  const https_proxy = `http://127.0.0.1:${silent.address().port}`;
  const http = new HttpClient({ timeout: 200, keepalive: true, ssl_verify: true, https_proxy });
  onTestFinished(() => {
    http.close();
    silent.close();
  });

  await expect(http.send({ url: 'https://127.0.0.1:1/' })).rejects.toMatchObject({
    reason: 'provider_timeout',
  });
  await expect.poll(() => closed, { timeout: 20_000 }).toBe(1);
});
