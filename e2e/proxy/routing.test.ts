import { describe, expect, test } from 'vitest';
import { request } from '../support/index.ts';
import { useProxy } from './support/proxy.ts';

const proxy = useProxy({ tls: true });

describe.concurrent('the path that the service gets', () => {
  test.for([
    ['', '/r', [true], '/r', '/', '/'],
    ['', '/r', [true], '/rx', '/x', '/x'],
    ['/s', '/r', [true], '/r/x', '/s/x', '/s/x'],
    ['/s', '/r', [true], '/rx', '/s/x', '/sx'],
    ['/s', '/r', [false], '/r/x', '/s/r/x', '/sr/x'],
    ['/s', '/r/', [true], '/r/', '/s/', '/s'],
    ['/s/', '/r', [true], '/r', '/s', '/s/'],
    ['/s', '/', [true, false], '/', '/s', '/s'],
    ['/s', '/', [true, false], '/x', '/s/x', '/sx'],
    ['/s', '~/v\\d+', [true], '/v12/x', '/s/x', '/s/x'],
    ['/s', '/v\\d+', [true], '/v12x', '/s/x', '/sx'],
  ])(
    'service %j, route %s, strip_path %j, request %s',
    async ([base, route, strips, path, v0, v1], { expect }) => {
      for (const strip_path of strips) {
        for (const [path_handling, expected] of Object.entries({ v0, v1 })) {
          const site = await proxy.publish(
            { url: proxy.echo.url + base },
            { paths: [route], strip_path, path_handling },
          );
          expect((await site.send(path)).body.path).toBe(expected);
        }
      }
    },
  );
});

test('a route wins by each tie-breaker in turn', async () => {
  const { admin, proxyTlsUrl } = proxy.gateway;
  const hosts = ['a.rank.test'];
  const bestFirst = [
    { hosts: ['*.rank.test'], paths: ['/'], methods: ['GET'], snis: hosts },
    { hosts: ['*.rank.test:81'], headers: { a: ['ONE'] }, paths: ['/'] },
    { hosts, headers: { a: ['one'], b: ['~*^t.o$'] }, paths: ['~/'] },
    { hosts, headers: { a: ['one'] }, paths: ['~/'], regex_priority: 1 },
    { hosts, headers: { a: ['one'] }, paths: ['~/abc'] },
    { hosts, headers: { a: ['one'] }, paths: ['/ab'] },
    { hosts, headers: { a: ['one'] }, paths: ['/a', '/unrelated-and-long'] },
    { hosts: ['a.*'], headers: { a: ['one'] }, paths: ['~/abc'] },
    { hosts, paths: ['/abc'], methods: ['GET'] },
  ];
  for (const [rank, route] of [...bestFirst.entries()].reverse()) {
    const service = await admin.create('/services', { url: `${proxy.echo.url}/${rank}` });
    await admin.create('/routes', { ...route, name: `rank-${rank}`, service: { id: service.id } });
  }
  await admin.create('/routes', { ...bestFirst.at(-1), name: 'newer-without-service' });
  const send = () =>
    request(`${proxyTlsUrl}/abc`, { headers: { host: 'A.rank.test:81', a: 'one', b: 'Two' } });
  for (const rank of bestFirst.keys()) {
    expect((await send()).body.path).toMatch(new RegExp(`^/${rank}`));
    await admin.delete(`/routes/rank-${rank}`);
  }
  expect(await send()).toMatchObject({
    status: 503,
    text: '{"message":"no Service found with those values"}',
  });
});

test('no route, or a disabled service, gives 404 with the headers of a gateway response', async () => {
  const site = await proxy.publish({ enabled: false });
  expect(await site.send()).toMatchObject({
    status: 404,
    text: '{"message":"no Route matched with those values"}',
    headers: {
      server: expect.stringMatching(/^gatehouse\/\d/),
      'x-kong-response-latency': expect.stringMatching(/^\d+$/),
      'x-kong-request-id': expect.stringMatching(/^[0-9a-f]{32}$/),
    },
  });
});

test('an HTTPS-only route answers plain HTTP with 426 or its redirect', async () => {
  const strict = await proxy.publish({}, { protocols: ['https'] });
  expect(await strict.send('/plain', { headers: { 'x-forwarded-proto': 'https' } })).toMatchObject({
    status: 426,
    body: { message: 'Please use HTTPS protocol' },
    headers: { upgrade: 'TLS/1.2, HTTP/1.1' },
  });
  expect(proxy.echo.callsTo('/plain')).toEqual([]);
  const secure = await strict.send('/', { base: proxy.gateway.proxyTlsUrl });
  expect(secure.body.headers['X-Forwarded-Proto']).toBe('https');
  const moved = await proxy.publish({}, { protocols: ['https'], https_redirect_status_code: 308 });
  expect(await moved.send('/a?b=1')).toMatchObject({
    status: 308,
    headers: { location: `https://${moved.host}/a?b=1` },
  });
});

test.each([
  ['ignores case', { paths: ['~/(?i)(a+)+$'] }],
  ['looks ahead', { paths: ['~/(?=a)(a+)+$'] }],
  ['refers back', { paths: ['~/(a*)*\\1$'] }],
  ['has no nested repeat', { paths: ['~/(?i).*a.*a.*a.*a.*a.*a.*a$'] }],
  ['tests a header', { paths: ['/'], headers: { v: ['~*^(a+)+$'] } }],
])('a runaway regex that %s is cut short with 500', async (_, rules) => {
  const site = await proxy.publish({}, rules);
  const text = `${'a'.repeat(400)}b`;
  await proxy.expectRefusal(site.send(`/${text}`, { headers: { v: text } }), 500, 'regex_timeout');
  expect((await site.send('/aaaaaaaa', { headers: { v: 'A' } })).status).toBe(200);
});

test('a regex that backtracks without end does not hold the worker', async () => {
  const site = await proxy.publish({}, { paths: ['~/(a+)+$'] });
  expect((await site.send(`/${'a'.repeat(200)}b`)).status).toBe(404);
});
