import { afterAll, describe, expect, it } from 'vitest';
import { useProxy } from '../proxy/support/proxy.ts';
import { createCertificates, eventually, freePort, startGateway, startRedis } from '../support/index.ts';

const CLUSTER_TOKEN = 'a-cluster-token-for-rate-limiting-tests';
const certificates = createCertificates(['DNS:redis.test']);
const proxy = useProxy({ workers: 2, env: { GATEHOUSE_CLUSTER_TOKEN: CLUSTER_TOKEN } });
const started = [];
afterAll(() => Promise.all(started.map((one) => one.stop())));

async function limited(config, { withKeys = false } = {}) {
  const site = await proxy.publish();
  if (withKeys) await site.addPlugin('key-auth');
  const plugin = await site.addPlugin('rate-limiting', config);
  const statuses = async (...calls) => {
    const found = [];
    for (const { path = '/', ...options } of calls) found.push((await site.send(path, options)).status);
    return found;
  };
  const configure = (changes) => proxy.gateway.admin.patch(`/plugins/${plugin.id}`, { config: changes });
  return { ...site, statuses, configure };
}

async function redisWith(options = {}) {
  const redis = await startRedis(options);
  started.push(redis);
  return redis;
}

const passing = async (calls) => (await Promise.all(calls)).filter(({ status }) => status === 200).length;

// Counts are by the year, so that no window ends during a test.
describe.concurrent('rate-limiting', () => {
  it('passes exactly the limit across workers, and does not count rejections', async () => {
    const { send, configure } = await limited({ year: 25 });
    expect(await passing(Array.from({ length: 60 }, () => send('/exact')))).toBe(25);
    expect(proxy.echo.callsTo('/exact')).toHaveLength(25);
    await configure({ year: 30 });
    expect(await passing(Array.from({ length: 10 }, () => send()))).toBe(5);
  });

  it('tells the limits, what remains and when to come back', async () => {
    const { send } = await limited({
      second: 1000,
      minute: 1001,
      hour: 1002,
      day: 1003,
      month: 1004,
      year: 1005,
    });
    const { headers } = await send();
    for (const [index, period] of ['second', 'minute', 'hour', 'day', 'month', 'year'].entries()) {
      expect([headers[`x-ratelimit-limit-${period}`], headers[`x-ratelimit-remaining-${period}`]]).toEqual([
        `${1000 + index}`,
        `${999 + index}`,
      ]);
    }
    expect(headers).toMatchObject({
      'ratelimit-limit': '1000',
      'ratelimit-remaining': '999',
      'ratelimit-reset': '1',
    });

    const yearly = await limited({ second: 1, year: 1 });
    await yearly.send();
    const refused = await proxy.expectRefusal(yearly.send(), 429, 'rate_limit_exceeded');
    expect([refused.body.message, refused.headers['ratelimit-remaining']]).toEqual([
      'API rate limit exceeded',
      '0',
    ]);
    const retryAt = Date.parse(refused.headers.date) + Number(refused.headers['retry-after']) * 1000;
    expect(Math.abs(retryAt - Date.UTC(new Date().getUTCFullYear() + 1))).toBeLessThan(60_000);
  });

  it('starts afresh in the next window', async () => {
    const { send } = await limited({ second: 1 });
    await eventually(async () => (await passing([send(), send(), send()])) < 3);
    await eventually(async () => (await send()).status === 200);
  });

  it('can hide its headers and choose its refusal', async () => {
    const { send } = await limited({
      year: 1,
      hide_client_headers: true,
      error_code: 503,
      error_message: 'Easy',
    });
    expect(Object.keys((await send()).headers).join()).not.toContain('ratelimit');
    const { body, headers } = await proxy.expectRefusal(send(), 503, 'rate_limit_exceeded');
    expect([body.message, 'retry-after' in headers]).toEqual(['Easy', true]);
  });

  it.each([
    ['consumer', [200, 429, 429, 200]],
    ['credential', [200, 429, 200, 200]],
    ['ip', [200, 200, 429, 429]],
    ['service', [200, 429, 429, 429]],
  ])('counts by %s', async (limit_by, expected) => {
    const { statuses } = await limited({ year: 1, limit_by }, { withKeys: true });
    const [first, other] = [await proxy.keyHolder(), await proxy.keyHolder()];
    const { key } = await proxy.gateway.admin.create(`/consumers/${first.consumer.id}/key-auth`, {});
    expect(
      await statuses(first, { ...first, localAddress: '127.0.0.2' }, { headers: { apikey: key } }, other),
    ).toEqual(expected);
  });

  it('counts by a header or a path, and by address where a request lacks it', async () => {
    const byHeader = await limited({ year: 1, limit_by: 'header', header_name: 'X-Team' });
    const team = (name) => ({ headers: { 'x-team': name } });
    expect(await byHeader.statuses(team('127.0.0.1'), team('127.0.0.1'), team('b'), {}, {})).toEqual([
      200, 429, 200, 200, 429,
    ]);
    const byPath = await limited({ year: 1, limit_by: 'path', path: '/report' });
    const elsewhere = { localAddress: '127.0.0.2' };
    expect(
      await byPath.statuses({ path: '/report' }, { path: '/report', ...elsewhere }, {}, elsewhere, {}),
    ).toEqual([200, 429, 200, 200, 429]);
  });

  it('gives one consumer a limit of its own', async () => {
    const { statuses, addPlugin } = await limited({ year: 1 }, { withKeys: true });
    const holder = await proxy.keyHolder();
    await addPlugin('rate-limiting', { year: 2 }, { consumer: { id: holder.consumer.id } });
    expect(await statuses(holder, holder, holder)).toEqual([200, 200, 429]);
  });

  it('is exact across nodes with a Redis of its own, and per node without', async () => {
    const redis = await redisWith({ username: 'counter', password: 'counting-password' });
    const server = {
      host: redis.host,
      port: redis.port,
      username: 'counter',
      password: 'counting-password',
      database: 3,
    };
    const shared = await limited({
      year: 20,
      policy: 'redis',
      redis: { ...server, timeout: 20_000 },
      sync_rate: -1,
    });
    const local = await limited({ year: 10, policy: 'local' });
    const env = { GATEHOUSE_MANAGER_URL: proxy.gateway.clusterUrl, GATEHOUSE_CLUSTER_TOKEN: CLUSTER_TOKEN };
    const node = await startGateway({ command: 'proxy', env });
    started.push(node);
    await eventually(
      async () => (await local.send('/', { base: node.proxyUrl, localAddress: '127.0.0.2' })).status === 200,
    );
    const onBoth = ({ send }) =>
      Array.from({ length: 50 }, (_, index) => send('/', index % 2 ? { base: node.proxyUrl } : {}));
    expect([await passing(onBoth(shared)), await passing(onBoth(local))]).toEqual([20, 20]);
    const key = await redis.command('-n', 3, 'randomkey');
    expect(await redis.command('-n', 3, 'get', key)).toBe('20');
    expect(Number(await redis.command('-n', 3, 'ttl', key))).toBeGreaterThan(0);
  });

  it('speaks TLS to Redis, and verifies it when asked to', async () => {
    const redis = await redisWith({ tls: certificates });
    const server = { redis_host: redis.host, redis_port: redis.port, redis_timeout: 20_000 };
    const { send, configure } = await limited({
      year: 5,
      policy: 'redis',
      ...server,
      redis_ssl: true,
      redis_server_name: 'redis.test',
    });
    expect((await send()).headers['ratelimit-remaining']).toBe('4');
    await configure({ redis_ssl_verify: true });
    await proxy.expectRefusal(send(), 500, 'counters_unavailable');
  });

  it('refuses while Redis is silent or away, unless it is fault tolerant, and counts once it is back', async () => {
    const silent = await proxy.tcpService(() => {});
    const config = {
      year: 1,
      policy: 'redis',
      redis_host: '127.0.0.1',
      redis_port: silent.server.address().port,
      redis_timeout: 150,
    };
    const { send, configure, statuses } = await limited(config);
    const refused = await proxy.expectRefusal(send(), 500, 'counters_unavailable');
    expect((await proxy.logOf(refused)).detail).toMatch(/150 ms|in 300ms/);
    const port = await freePort();
    await configure({ fault_tolerant: true, redis_port: port, redis_timeout: 2000 });
    expect(await statuses({}, {})).toEqual([200, 200]);
    await redisWith({ port });
    await eventually(async () => (await send()).status === 429);
  });

  it.each([
    [{}, 'at least one of'],
    [{ minute: 10, hour: 5 }, 'hour: cannot be lower'],
    [{ minute: 1, limit_by: 'header' }, 'header_name: required'],
    [{ minute: 1, limit_by: 'path' }, 'path: required'],
    [{ minute: 1, policy: 'redis' }, 'redis_host: required'],
    [{ minute: 1, sync_rate: 10 }, 'sync_rate: Gatehouse does not support'],
  ])('is not saved with %j', async (config, cause) => {
    expect(await proxy.complaint('/plugins', { name: 'rate-limiting', config })).toMatch(
      new RegExp(`^400 .*${cause}`),
    );
  });
});
