import { describe, expect, test } from 'vitest';
import { useProxy } from './support/proxy.ts';

const CLAIMED = {
  'X-Forwarded-Proto': 'https',
  'X-Forwarded-Host': 'public.test',
  'X-Forwarded-Port': '8443',
  'X-Forwarded-Path': '/outer/r',
  'X-Forwarded-Prefix': '/outer',
  'X-Forwarded-Ssl': 'on',
  'X-Real-Ip': '192.0.2.7',
  Forwarded: 'for=192.0.2.7',
};

describe('from a client', () => {
  const proxy = useProxy();

  test('forwarding headers say what the gateway saw', async () => {
    const site = await proxy.publish({}, { paths: ['/r'] });
    const host = `${site.host}:81`;
    const sent = {
      ...CLAIMED,
      host,
      'X-Forwarded-For': '192.0.2.7',
      X_Real_IP: '192.0.2.8',
      'X-Kong-Request-Id': 'mine',
    };
    const reply = await site.send('/r/./x?q', { headers: sent });
    expect(reply.body.headers).toEqual({
      Host: new URL(proxy.echo.url).host,
      Connection: 'keep-alive',
      'X-Forwarded-For': '192.0.2.7, 127.0.0.1',
      'X-Forwarded-Proto': 'http',
      'X-Forwarded-Host': site.host,
      'X-Forwarded-Port': new URL(proxy.gateway.proxyUrl).port,
      'X-Forwarded-Path': '/r/./x',
      'X-Forwarded-Prefix': '/r',
      'X-Real-Ip': '127.0.0.1',
      'X-Kong-Request-Id': reply.headers['x-kong-request-id'],
    });
  });

  test("preserve_host sends the client's Host, and a stripped / is no prefix", async () => {
    const site = await proxy.publish({}, { paths: ['/'], preserve_host: true });
    const { headers } = (await site.send('/x', { headers: { host: `${site.host}:81` } })).body;
    expect(headers.Host).toBe(`${site.host}:81`);
    expect(headers).not.toHaveProperty('X-Forwarded-Prefix');
  });

  test('hop-by-hop headers stay behind, and another upgrade than WebSocket is an ordinary request', async () => {
    const site = await proxy.publish();
    const hops = {
      'X-Hop': '1',
      'Keep-Alive': 'timeout=1',
      Proxy: 'p',
      'Proxy-Connection': 'close',
      Upgrade: 'h2c',
    };
    const headers = { ...hops, Connection: 'Upgrade, x-hop', TE: 'gzip, trailers' };
    const { body } = await site.send('/', { headers, body: 'whole' });
    expect(body).toMatchObject({ body: 'whole', headers: { Te: 'trailers', Connection: 'keep-alive' } });
    expect(Object.keys(body.headers).filter((name) => name in hops)).toEqual([]);
  });

  test("a response keeps the service's headers, less its hop-by-hop ones, and gains ours", async () => {
    const disposition = Buffer.from('attachment; filename="日本.txt"').toString('latin1');
    const head = [
      'Content-Length: 2',
      'Server: inner',
      'Set-Cookie: a=1',
      'Set-Cookie: b=2',
      `Content-Disposition: ${disposition}`,
    ];
    const answer = `HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 200 OK\r\n${head.join('\r\n')}\r\nConnection: X-Hop\r\nX-Hop: 1\r\n\r\nok`;
    const { url } = await proxy.tcpService((socket) =>
      socket.on('data', () => socket.write(answer, 'latin1')),
    );
    const reply = await (await proxy.publish({ url })).send();
    expect(reply.text).toBe('ok');
    expect(reply.headers).not.toHaveProperty('x-hop');
    expect(reply.headers).toMatchObject({
      server: 'inner',
      'set-cookie': ['a=1', 'b=2'],
      'content-disposition': disposition,
      via: expect.stringMatching(/^gatehouse\/\d/),
      'x-kong-proxy-latency': expect.stringMatching(/^\d+$/),
      'x-kong-upstream-latency': expect.stringMatching(/^\d+$/),
    });
  });

  test.each([
    ['HEAD', 200],
    ['GET', 304],
  ])('a %s answered with %i keeps its Content-Length', async (method, status) => {
    const { url } = await proxy.httpService((_, response) =>
      response.writeHead(status, { 'content-length': 9 }).end(),
    );
    const reply = await (await proxy.publish({ url })).send('/', { method });
    expect(reply).toMatchObject({ status, text: '', headers: { 'content-length': '9' } });
  });

  test('headers may take up to 64 KB each way', async () => {
    const { url } = await proxy.httpService(({ headers }, response) =>
      response.writeHead(200, { 'x-big': headers.cookie.repeat(Number(headers.times ?? 1)) }).end(),
    );
    const site = await proxy.publish({ url });
    const cookie = 'c'.repeat(60_000);
    expect((await site.send('/', { headers: { cookie } })).headers['x-big']).toBe(cookie);
    expect((await site.send('/', { headers: { cookie, times: 2 } })).status).toBe(502);
    const refused = await site.send('/', { headers: { cookie: cookie + cookie } });
    expect(refused.status).toBe(431);
    expect(await proxy.logOf(refused)).toMatchObject({ reason: 'headers_too_large' });
  });

  test.each([
    ['not HTTP\r\n\r\n', 400],
    ['POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n', 400],
    [
      'POST / HTTP/1.1\r\nHost: a\r\nConnection: close\r\nTransfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n',
      501,
    ],
    ['GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\nExpect: more\r\n\r\n', 417],
    ['CONNECT a.test:80 HTTP/1.1\r\nHost: a.test\r\n\r\n', 405],
    ['GET / HTTP/1.0\r\n\r\n', 404],
  ])('%j is answered with %i and a request id', async (text, status) => {
    expect(await proxy.sendRaw(text)).toMatch(
      new RegExp(`^HTTP/1.1 ${status} .*X-Kong-Request-Id: \\w{32}`, 's'),
    );
  });

  test('the access line names route, service and latencies, and leaves out the query', async () => {
    const site = await proxy.publish({ name: 'logged-service' }, { name: 'logged-route' });
    const line = await proxy.logOf(await site.send('/a?code=private-code'));
    const latency = expect.any(Number);
    expect(line).toMatchObject({
      level: 'info',
      method: 'GET',
      path: '/a',
      status: 200,
      route: 'logged-route',
      service: 'logged-service',
    });
    expect(line).toMatchObject({
      latency_ms: latency,
      proxy_latency_ms: latency,
      upstream_latency_ms: latency,
    });
    expect(proxy.gateway.output()).not.toContain('private-code');
  });
});

describe('from a trusted balancer, with the access log off', () => {
  const proxy = useProxy({ env: { GATEHOUSE_TRUSTED_IPS: '127.0.0.0/8', GATEHOUSE_ACCESS_LOG: 'off' } });

  test('forwarding headers are believed', async () => {
    const site = await proxy.publish({}, { protocols: ['https'] });
    const { body } = await site.send('/', { headers: { ...CLAIMED, 'X-Forwarded-For': '192.0.2.7' } });
    expect(body.headers).toMatchObject({ ...CLAIMED, 'X-Forwarded-For': '192.0.2.7, 127.0.0.1' });
    expect((await site.send('/', { headers: { ...CLAIMED, 'X-Forwarded-Host': 'a.test/b' } })).status).toBe(
      400,
    );
  });

  test('only refusals and errors are logged, with their detail', async () => {
    const site = await proxy.publish();
    await site.send('/allowed');
    await proxy.gateway.admin.create(`/routes/${site.route.id}/plugins`, {
      name: 'acl',
      config: { allow: ['staff'] },
    });
    expect(await proxy.logOf(await site.send('/refused'))).toMatchObject({
      level: 'warn',
      plugin: 'acl',
      outcome: 'unauthorized',
      reason: 'groups_unknown',
      detail: expect.stringContaining('No authentication plugin'),
    });
    expect(proxy.gateway.logs().filter(({ path }) => path === '/allowed')).toEqual([]);
  });
});
