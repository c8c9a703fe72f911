import { once } from 'node:events';
import http from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { eventually } from '../support/index.ts';
import { useProxy } from './support/proxy.ts';

const proxy = useProxy({ tls: true });
const MEGABYTE = Buffer.alloc(1024 * 1024);
const MEGABYTES = 256;

const open = ({ host }, options = {}) =>
  http.request(proxy.gateway.proxyUrl, { agent: false, ...options, headers: { host, ...options.headers } });

/** A service whose first request the test answers by hand. */
async function manual(serviceValues = {}, routeValues = {}) {
  const { server, url } = await proxy.httpService(() => {});
  return {
    called: once(server, 'request'),
    ...(await proxy.publish({ url, ...serviceValues }, routeValues)),
  };
}

/** Pours a large body into `sink`, and tells how many megabytes went before it stopped taking any. */
async function megabytesUntilBlocked(sink) {
  let sent = 0;
  const source = function* () {
    for (; sent < MEGABYTES; sent++) yield MEGABYTE;
  };
  Readable.from(source(), { objectMode: false }).pipe(sink);
  for (let before = -1; before !== sent; await sleep(500)) before = sent;
  return sent;
}

async function megabytesIn(stream) {
  let bytes = 0;
  for await (const chunk of stream) bytes += chunk.length;
  return bytes / MEGABYTE.length;
}

test('a download waits for a slow client', async () => {
  const site = await manual();
  const responded = once(open(site).end(), 'response');
  const [, response] = await site.called;
  expect(await megabytesUntilBlocked(response)).toBeLessThan(MEGABYTES / 2);
  expect(await megabytesIn((await responded)[0])).toBe(MEGABYTES);
}, 90_000);

test('an upload waits for a slow service', async () => {
  const site = await manual();
  const upload = open(site, { method: 'POST' });
  const responded = once(upload, 'response');
  expect(await megabytesUntilBlocked(upload)).toBeLessThan(MEGABYTES / 2);
  const [request, response] = await site.called;
  response.end(String(await megabytesIn(request)));
  expect(await text((await responded)[0])).toBe(String(MEGABYTES));
}, 90_000);

test.each([
  ['text/event-stream', true],
  ['text/plain', false],
])(
  'headers and each part of a %s response arrive at once (response_buffering %s)',
  async (type, response_buffering) => {
    const site = await manual({}, { response_buffering });
    const responded = once(open(site).end(), 'response');
    const [, response] = await site.called;
    response.writeHead(200, { 'content-type': type }).flushHeaders();
    const [stream] = await responded;
    for (const event of ['data: 1\n\n', 'data: 2\n\n']) {
      response.write(event);
      expect(String(await once(stream, 'data'))).toBe(event);
    }
    response.end();
    await once(stream, 'end');
  },
);

test('a client that leaves ends the call to the service', async () => {
  const site = await manual({}, { name: 'left' });
  const call = open(site).on('error', () => {});
  call.end();
  const [, response] = await site.called;
  call.destroy();
  await once(response, 'close');
  expect(
    await eventually(() => proxy.gateway.logs().find(({ route }) => route === 'left') ?? false),
  ).toMatchObject({ status: 499 });
});

test('an upload that breaks off does not look complete to the service', async () => {
  const site = await manual();
  const upload = open(site, { method: 'POST' }).on('error', () => {});
  upload.write('half');
  const [request] = await site.called;
  upload.destroy();
  await expect(text(request)).rejects.toThrow('aborted');
});

test('an answer before the upload is over reaches the client, whose connection stays usable', async () => {
  const { url } = await proxy.httpService(({ method }, response) =>
    response.writeHead(method === 'POST' ? 413 : 200).end(),
  );
  const { host } = await proxy.publish({ url });
  const socket = proxy.connect();
  socket.write(`POST / HTTP/1.1\r\nHost: ${host}\r\nContent-Length: ${MEGABYTE.length + 1}\r\n\r\nx`);
  expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 413/);
  socket.write(MEGABYTE);
  socket.write(`GET / HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`);
  expect(await text(socket)).toContain('HTTP/1.1 200');
});

test.each([10, 100_000])(
  'Expect: 100-continue invites a body of %i bytes only if it is wanted',
  async (length) => {
    const options = { method: 'POST', headers: { expect: '100-continue', 'content-length': length } };
    const wanted = open(await proxy.publish(), options).on('continue', () => wanted.end('x'.repeat(length)));
    expect(JSON.parse(await text((await once(wanted, 'response'))[0])).bodyBytes).toBe(length);
    const refused = await proxy.sendRaw(
      `POST / HTTP/1.1\r\nHost: none.test\r\nExpect: 100-continue\r\nContent-Length: ${length}\r\n\r\n`,
    );
    expect(refused).toMatch(/^HTTP\/1.1 404/);
  },
);

test('connections to a service are reused', async () => {
  const ports = new Set();
  const { url } = await proxy.httpService(({ socket }, response) =>
    response.end(String(ports.add(socket.remotePort).size)),
  );
  const site = await proxy.publish({ url });
  for (let count = 0; count < 10; count++) await site.send();
  expect(ports.size).toBeLessThan(5);
});

async function openWebSocket(base, serviceValues = {}, path = '/chat') {
  const { server, url } = await proxy.httpService(() => {});
  new WebSocketServer({ server, path: '/chat' }).on('connection', (socket) => {
    socket.send('welcome');
    socket.on('message', (data) => socket.send(data));
  });
  const { host } = await proxy.publish({ url, ...serviceValues });
  return new WebSocket(base + path, ['v1'], { headers: { host }, rejectUnauthorized: false });
}

test.each(['proxyUrl', 'proxyTlsUrl'])('WebSocket works both ways on %s', async (listener) => {
  const socket = await openWebSocket(proxy.gateway[listener]);
  const [[handshake], [welcome]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'message')]);
  expect([socket.protocol, String(welcome)]).toEqual(['v1', 'welcome']);
  socket.send(MEGABYTE);
  expect((await once(socket, 'message'))[0].equals(MEGABYTE)).toBe(true);
  socket.close(4000);
  expect((await once(socket, 'close'))[0]).toBe(4000);
  expect(await proxy.logOf(handshake)).toMatchObject({ status: 101 });
});

test("a service's refusal of a handshake is passed on, and a silent WebSocket ends at read_timeout", async () => {
  const refused = await openWebSocket(proxy.gateway.proxyUrl, {}, '/other');
  expect((await once(refused, 'error'))[0].message).toContain('400');
  const silent = await openWebSocket(proxy.gateway.proxyUrl, { read_timeout: 1500 });
  await once(silent, 'open');
  expect((await once(silent, 'close'))[0]).toBe(1006);
});
