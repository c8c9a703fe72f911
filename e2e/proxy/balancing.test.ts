import { describe, expect, it } from 'vitest';
import { eventually } from '../support/index.ts';
import { useProxy } from './support/proxy.ts';
import { balancedSite } from './support/upstreams.ts';

const proxy = useProxy();
const distinct = (letters) => [...new Set(letters)].sort().join('');
const THREE = [100, 100, 100];

describe('an upstream', () => {
  it('deals requests by weight, evenly spread, and follows its targets', async () => {
    const { admin } = proxy.gateway;
    const { answers, path, members, send } = await balancedSite(proxy, {}, [300, 100, 0]);
    expect(await answers(8)).toBe('aabaaaba');
    const again = await admin.post(`${path}/targets`, undefined, {
      form: { target: members[0].target, weight: '0' },
    });
    expect([again.status, await answers(2)]).toEqual([200, 'bb']);
    expect(members[1].calls[0].headers.host).toBe(members[1].target);
    expect((await proxy.logOf(await send())).target).toBe(members[1].target);
    await admin.delete(`${path}/targets/${members[1].target}`);
    const { body } = await proxy.expectRefusal(send(), 503, 'no_healthy_target');
    expect(body.message).toBe('failure to get a peer from the ring-balancer');
    expect((await admin.get(`${path}/targets/all`)).body.data).toHaveLength(2);
  });

  it("sends its host_header, unless the route preserves the client's", async () => {
    const { send, members, route, host } = await balancedSite(proxy, { host_header: 'inner.test' }, [1]);
    await send();
    await proxy.gateway.admin.patch(`/routes/${route.id}`, { preserve_host: true });
    await send();
    expect(members[0].calls.map(({ headers }) => headers.host)).toEqual(['inner.test', host]);
  });

  it('serves only its own workspace, from when it exists', async () => {
    const { admin } = proxy.gateway;
    const { send } = await proxy.publish({ url: proxy.echo.url.replace('127.0.0.1', 'localhost') });
    await admin.create('/workspaces', { name: 'other' });
    await admin.create('/other/upstreams', { name: 'localhost' });
    expect((await send()).status).toBe(200);
    await admin.create('/upstreams', { name: 'LocalHost' });
    expect((await send()).status).toBe(503);
    await admin.delete('/upstreams/LocalHost');
    expect((await send()).status).toBe(200);
  });
});

describe.concurrent('choosing a target', () => {
  it.each([
    [{ hash_on: 'header', hash_on_header: 'X-User' }, (n) => ({ headers: { 'x-user': `u${n}` } })],
    [{ hash_on: 'query_arg', hash_on_query_arg: 'user' }, (n) => ({ path: `/?user=${n}` })],
    [{ hash_on: 'path' }, (n) => ({ path: `/${n}` })],
    [{ hash_on: 'cookie', hash_on_cookie: 'seat' }, (n) => ({ headers: { cookie: `seat=${n}` } })],
    [{ hash_on: 'consumer', hash_fallback: 'ip' }, (n) => ({ localAddress: `127.0.2.${n + 1}` })],
    [
      { hash_on: 'consumer', hash_fallback: 'header', hash_fallback_header: 'x-b' },
      (n) => ({ headers: { 'x-b': `${n}` } }),
    ],
    [
      { hash_on: 'consumer', hash_fallback: 'query_arg', hash_fallback_query_arg: 'b' },
      (n) => ({ path: `/?b=${n}` }),
    ],
  ])('hashes by %j', async (values, optionsOf) => {
    const { answers } = await balancedSite(proxy, { algorithm: 'consistent-hashing', ...values }, THREE);
    const letters = await answers(40, (index) => optionsOf(Math.floor(index / 2)));
    expect(letters).toMatch(/^(aa|bb|cc)+$/);
    expect(distinct(letters).length).toBeGreaterThan(1);
  });

  it('hashes by consumer, and takes turns without one', async () => {
    const { answers, addPlugin } = await balancedSite(proxy, { hash_on: 'consumer' });
    expect(distinct(await answers(8))).toBe('ab');
    await addPlugin('key-auth');
    const { headers } = await proxy.keyHolder();
    expect(distinct(await answers(8, () => ({ headers })))).toHaveLength(1);
  });

  it('gives a client the cookie that brings it back', async () => {
    const { send, answers } = await balancedSite(
      proxy,
      { hash_on: 'cookie', hash_on_cookie: 'seat', hash_on_cookie_path: '/shop' },
      THREE,
    );
    const { text, headers } = await send();
    const [cookie, path] = headers['set-cookie'][0].split('; ');
    expect([path, await answers(5, () => ({ headers: { cookie } }))]).toEqual(['Path=/shop', text.repeat(5)]);
  });

  it('prefers the target with the fewest requests under way', async () => {
    const { send, answers, members } = await balancedSite(proxy, { algorithm: 'least-connections' });
    const held = new Promise((resolve) => Object.assign(members[0], { behave: resolve }));
    const slow = send();
    const response = await held;
    members[0].behave = undefined;
    expect(await answers(4)).toBe('bbbb');
    response.end('a');
    await slow;
    expect(distinct(await answers(4))).toBe('ab');
  });

  it('retries on another target, even a POST that was never sent, as often as the service allows', async () => {
    const { answers, members, service, send } = await balancedSite(proxy, {}, [1000, 1000, 1], {
      retries: 2,
    });
    for (const { server } of members.slice(0, 2)) server.close();
    expect(await answers(4, () => ({ body: 'x' }))).toBe('cccc');
    expect(members[2].calls.map(({ headers }) => headers.host)).toEqual(Array(4).fill(members[2].target));
    await proxy.gateway.admin.patch(`/services/${service.id}`, { retries: 1 });
    await eventually(async () => (await send()).status === 502);
  });

  it('does not repeat a POST that a target has seen', async () => {
    const { answers, members } = await balancedSite(proxy, {}, [1000, 1]);
    members[0].behave = (response) => response.destroy();
    expect([await answers(1, () => ({ body: 'x' })), await answers(1)]).toEqual(['(502)', 'b']);
  });
});

describe.concurrent('the Admin API', () => {
  it("gives a target Kong's default port", async () => {
    const { admin } = proxy.gateway;
    await admin.create('/upstreams', { name: 'unused.test' });
    expect(await admin.create('/upstreams/unused.test/targets', { target: 'LocalHost' })).toMatchObject({
      target: 'localhost:8000',
      weight: 100,
    });
    for (const target of ['http://a.test', 'a.test:0', '::1', '1.2.3.4.5']) {
      expect(await proxy.complaint('/upstreams/unused.test/targets', { target })).toMatch(
        /^400 .*expected a host name/,
      );
    }
  });

  it.each([
    [{ name: '127.0.0.1' }, 'must not be an IP address'],
    [{ hash_on: 'header' }, 'hash_on_header: required'],
    [{ hash_fallback: 'ip' }, "hash_fallback: must be 'none'"],
    [{ hash_on: 'ip', algorithm: 'least-connections' }, "hash_on: must be 'none'"],
    [{ use_srv_name: true }, 'does not support'],
    [{ healthchecks: { active: { healthy: { interval: 0.01 } } } }, 'at least 0.1'],
  ])('refuses an upstream with %j', async (values, cause) => {
    expect(await proxy.complaint('/upstreams', { name: 'bad.test', ...values })).toMatch(
      new RegExp(`^400 .*${cause}`),
    );
  });
});
