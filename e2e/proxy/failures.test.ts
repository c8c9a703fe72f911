import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import {
  createCertificates,
  eventually,
  freePort,
  removeFolder,
  startEcho,
  tempFolder,
} from '../support/index.ts';
import { useProxy } from './support/proxy.ts';

const folder = tempFolder();
const trusted = createCertificates(['DNS:localhost']);
writeFileSync(join(folder, 'ca.pem'), trusted.ca);
afterAll(() => removeFolder(folder));

const proxy = useProxy({ env: { NODE_EXTRA_CA_CERTS: join(folder, 'ca.pem') } });
const INVALID = 'An invalid response was received from the upstream server';
const asJson = { headers: { accept: '*/*' } };

/** A service that treats each request that it gets in the next of the given ways. */
async function scripted(values, ...steps) {
  const bodies = [];
  const { url } = await proxy.httpService(async (request, response) => {
    bodies.push(Buffer.concat(await request.toArray()).toString());
    (steps[bodies.length - 1] ?? steps.at(-1))(response);
  });
  const { request_buffering = true, ...service } = values;
  return { bodies, ...(await proxy.publish({ url, ...service }, { request_buffering })) };
}
const reset = (response) => response.socket.resetAndDestroy();
const hang = () => {};
const succeed = (response) => response.end('ok');

test('a refused connection is tried again, then gives 502 in the form that the client accepts', async () => {
  const site = await proxy.publish({ url: `http://127.0.0.1:${await freePort()}`, retries: 2 });
  const reply = await site.send('/', {
    ...asJson,
    body: 'x'.repeat(100_000),
    headers: { accept: '*/*', connection: 'keep-alive' },
  });
  expect(reply).toMatchObject({ status: 502, text: `{"message":"${INVALID}"}` });
  expect(await proxy.logOf(reply)).toMatchObject({
    level: 'error',
    reason: 'upstream_connection_failed',
    attempts: 3,
  });
  expect((await site.send()).text).toBe(`${INVALID}\n`);
  expect((await site.send('/', { headers: { accept: 'text/html,*/*' } })).text).toContain(`<p>${INVALID}`);
});

test('a malformed response gives 502 without another attempt', async () => {
  let calls = 0;
  const { url } = await proxy.tcpService((socket) =>
    socket.on('data', () => socket.end(`nonsense ${++calls}\r\n\r\n`)),
  );
  expect(await (await proxy.publish({ url })).send('/', asJson)).toMatchObject({
    status: 502,
    body: { message: INVALID },
  });
  expect(calls).toBe(1);
});

test('a name that cannot resolve gives 503', async () => {
  // A label this long is refused by the resolver itself, so no query leaves the machine.
  const site = await proxy.publish({ url: `http://${'a'.repeat(70)}.invalid` });
  expect(await site.send()).toMatchObject({ status: 503, body: { message: 'name resolution failed' } });
});

test('a PUT is repeated whole after a reset and after a timeout', async () => {
  const site = await scripted({ read_timeout: 1500 }, reset, hang, succeed);
  expect((await site.send('/', { method: 'PUT', body: 'data' })).text).toBe('ok');
  expect(site.bodies).toEqual(['data', 'data', 'data']);
});

test.each([
  ['POST', {}],
  ['PATCH', {}],
  ['PUT', { request_buffering: false }],
  ['PUT', { retries: 0 }],
])('a %s under %j is not repeated once sent', async (method, values) => {
  const site = await scripted(values, reset, succeed);
  expect((await site.send('/', { method, body: 'data' })).status).toBe(502);
  expect(site.bodies).toEqual(['data']);
});

test("a service's 5xx is passed on, not retried", async () => {
  const site = await scripted({}, (response) => response.writeHead(503).end('busy'), succeed);
  expect(await site.send()).toMatchObject({ status: 503, text: 'busy' });
});

async function expectTimeout(reply, parameter) {
  expect(reply).toMatchObject({ status: 504, body: { message: 'The upstream server is timing out' } });
  expect(await proxy.logOf(reply)).toMatchObject({ reason: 'upstream_timeout', parameter });
}

test('read_timeout gives 504, also between the headers and the body', async () => {
  for (const step of [hang, (response) => response.flushHeaders()]) {
    const site = await scripted({ read_timeout: 200, retries: 0 }, step);
    await expectTimeout(await site.send('/', asJson), 'read_timeout');
  }
});

test('connect_timeout covers the TLS handshake', async () => {
  const { url } = await proxy.tcpService(hang);
  const site = await proxy.publish({ url: url.replace('http', 'https'), connect_timeout: 100, retries: 1 });
  await expectTimeout(await site.send('/', asJson), 'connect_timeout');
});

test('write_timeout gives 504 when the service stops reading', async () => {
  const { url } = await proxy.tcpService((socket) => socket.pause());
  const site = await proxy.publish({ url, write_timeout: 200 });
  const headers = { accept: '*/*', connection: 'keep-alive' };
  await expectTimeout(
    await site.send('/', { headers, body: Buffer.alloc(64 * 1024 * 1024) }),
    'write_timeout',
  );
});

test('a response that breaks off is cut off for the client too', async () => {
  const site = await scripted({}, (response) => response.write('half', () => response.socket.end()));
  await expect(site.send('/broken')).rejects.toThrow(/aborted|hang up/);
  expect(site.bodies).toHaveLength(1);
  await eventually(() =>
    proxy.gateway.logs().some(({ path, outcome }) => path === '/broken' && outcome === 'error'),
  );
});

test("a service's certificate must be trusted and name its host, unless tls_verify is off", async ({
  onTestFinished,
}) => {
  const [known, stranger] = await Promise.all([startEcho(trusted), startEcho(createCertificates())]);
  onTestFinished(() => Promise.all([known.stop(), stranger.stop()]).then());
  const send = async (url, values = {}) =>
    (await proxy.publish({ url, ...values }, { preserve_host: true })).send();

  const refused = await send(`https://127.0.0.1:${stranger.port}`);
  expect(await proxy.logOf(refused)).toMatchObject({
    status: 502,
    reason: 'upstream_tls_failed',
    parameter: 'tls_verify',
  });
  expect((await send(`https://127.0.0.1:${known.port}`)).status).toBe(502);
  expect([...stranger.calls, ...known.calls]).toEqual([]);
  expect((await send(`https://localhost:${known.port}`)).status).toBe(200);
  expect((await send(`https://127.0.0.1:${stranger.port}`, { tls_verify: false })).status).toBe(200);
});
