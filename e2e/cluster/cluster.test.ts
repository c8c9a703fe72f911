import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Browser, bearer, eventually, request } from '../support/index.ts';
import { dumpDatabase } from '../support/postgresql.ts';
import { LAG, statusOf, useCluster } from './support/cluster.ts';
import { startLoad } from './support/load.ts';

const CONVERGENCE_MS = 5000;

const cluster = useCluster();

const onEach = (path, options?) =>
  Promise.all(cluster.proxies.map(({ proxyUrl }) => request(proxyUrl + path, options)));
const statusesAt = async (path, options?) => (await onEach(path, options)).map(({ status }) => status);

/** An open route. Gives the reply to the write that made it. */
async function publish(name, { admin } = cluster.manager) {
  await admin.put('/services/open', { url: cluster.echo.url });
  const reply = await admin.put(`/services/open/routes/${name}`, { paths: [`/${name}`] });
  expect(reply.status).toBe(200);
  return reply;
}

describe('with every part up', () => {
  test('200 changes under load fail no request, and each is live on both proxies when its call returns', {
    timeout: 240_000,
  }, async ({ annotate }) => {
    const { admin } = cluster.manager;
    const site = await cluster.site();
    const headers = bearer(await site.realm.accessToken());
    const subscriber = new Redis(cluster.redis.port, '127.0.0.1');
    onTestFinished(() => subscriber.disconnect());
    const notices = new Set();
    await subscriber.on('pmessage', (_, channel, text) => notices.add(`${channel} ${text}`)).psubscribe('*');
    const { revision } = (await admin.get('/proxies')).body;

    // Each changes what the load goes through, and shows in what the service receives.
    const changes = [
      (mark) => admin.patch(`/services/${site.name}`, { path: `${site.path}/${mark}` }),
      (mark) =>
        admin.patch(`/plugins/${site.plugin.id}`, {
          config: { upstream_headers_claims: ['sub'], upstream_headers_names: [`x-${mark}`] },
        }),
    ];
    const load = await startLoad(site);
    for (let count = 0; count < 200; count++) {
      const mark = `change${count}x`;
      const {
        status,
        headers: { [LAG]: lagging },
      } = await changes[count % 2](mark);
      expect({ status, lagging }).toEqual({ status: 200, lagging: undefined });
      for (const { text } of await onEach(site.path, { headers })) expect(text.toLowerCase()).toContain(mark);
    }
    await annotate(`${await load.finish()} requests`);
    const announced = Array.from(
      { length: 200 },
      (_, count) => `gatehouse:revisions ${revision + 1 + count}`,
    );
    expect([...notices]).toEqual(expect.arrayContaining(announced));
    for (const notice of notices) expect(notice).toMatch(/^gatehouse:revisions \d+$/);
  });

  test('a login begun on one node finishes on the other, and 50 requests over both cause one refresh', async () => {
    const { realm, path, urls } = await cluster.site();
    // Both nodes answer to one name, as they do behind a balancer.
    const options = { headers: { host: 'app.test' } };
    const browser = new Browser();
    const toProvider = await browser.request(urls[0], options);
    const callback = new URL((await request(toProvider.headers.location)).headers.location);
    realm.lifetime = 3;
    const landing = await browser.request(urls[1] + callback.search, options);
    expect([callback.pathname, landing.status < 400]).toEqual([path, true]);
    realm.lifetime = 3600;

    await sleep(3000);
    const refreshes = () =>
      realm.requestsTo('token').filter(({ form }) => form.grant_type === 'refresh_token');
    // A slow answer, so that every worker comes to need it while it is under way.
    realm.script.token = (_, usual) => sleep(300).then(usual);
    const headers = { ...options.headers, cookie: browser.cookies.header(urls[1]) };
    const replies = await Promise.all(
      Array.from({ length: 50 }, (_, at) => request(urls[at % 2], { headers })),
    );
    expect(replies.map(({ status }) => status)).toEqual(Array(50).fill(200));
    expect(new Set(replies.map(({ body }) => body.headers.Authorization)).size).toBe(1);
    expect(refreshes()).toHaveLength(1);
  });

  test('a rate limit holds over both nodes', async () => {
    await publish('limited');
    await cluster.manager.admin.create('/routes/limited/plugins', {
      name: 'rate-limiting',
      config: { year: 5 },
    });
    const statuses = (await Promise.all(Array.from({ length: 6 }, () => statusesAt('/limited')))).flat();
    expect(statuses.sort()).toEqual([...Array(5).fill(200), ...Array(7).fill(429)]);
  });

  test('proxies catch up after a missed message', async () => {
    await cluster.redis.command('acl', 'setuser', 'default', '-publish');
    onTestFinished(() => cluster.redis.command('acl', 'setuser', 'default', '+publish'));
    await publish('unannounced');
    await expect.poll(() => statusesAt('/unannounced'), { timeout: 20_000 }).toEqual([200, 200]);
    expect(await cluster.redis.command('acl', 'log')).toContain('publish');
  });

  test('proxies follow a database that is restored under the running manager', async () => {
    await publish('kept');
    const restore = await dumpDatabase(cluster.postgresql.url);
    for (const name of ['undone-1', 'undone-2']) await publish(name);
    await restore();
    // This takes the number of a revision that the proxies have already had.
    await publish('later');
    const all = () =>
      Promise.all(['/kept', '/undone-1', '/undone-2', '/later'].map((path) => statusesAt(path)));
    expect(await all()).toEqual([200, 404, 404, 200].map((status) => [status, status]));
  });
});

describe('with parts down', () => {
  test('kill -9 of the manager, Redis and PostgreSQL under load changes no answer, and the nodes converge', {
    timeout: 180_000,
  }, async ({ annotate }) => {
    const { manager, postgresql } = cluster;
    const site = await cluster.site();
    const load = await startLoad(site);

    async function survive(part, kill, meanwhile, restart) {
      await kill();
      await meanwhile();
      expect((await new Browser().visit(site.urls[1])).status).toBe(200);
      await load.pass(200);
      await restart();
      const backAt = performance.now();
      await cluster.converge();
      const took = Math.round(performance.now() - backAt);
      await annotate(`converged ${took} ms after ${part} was back`);
      expect(took).toBeLessThan(CONVERGENCE_MS);
    }
    const untilAllMiss = (part) =>
      eventually(async () =>
        (await Promise.all(cluster.proxies.map(statusOf))).every(
          (status) => status.ready && !status[part].reachable,
        ),
      );

    await survive('the manager', manager.kill, () => untilAllMiss('manager'), manager.restart);
    await survive(
      'Redis',
      cluster.redis.stop,
      async () => {
        await untilAllMiss('redis');
        expect((await publish('without-redis')).headers[LAG]).toBeUndefined();
        expect(await statusesAt('/without-redis')).toEqual([200, 200]);
      },
      cluster.restartRedis,
    );
    await survive(
      'PostgreSQL',
      postgresql.kill,
      async () => {
        await untilAllMiss('manager');
        expect((await manager.admin.put('/consumers/jane')).status).toBe(503);
      },
      postgresql.restart,
    );
    await annotate(`${await load.finish()} requests`);
  });

  test('proxies turn to a second manager when the first is killed', async () => {
    const second = await cluster.startSpareManager();
    onTestFinished(second.stop);
    expect((await publish('through-second', second)).headers[LAG]).toBeUndefined();
    expect(await statusesAt('/through-second')).toEqual([200, 200]);
    const [{ headers }] = await onEach('/nowhere');
    for (const { admin } of [cluster.manager, second]) {
      await eventually(
        async () =>
          (await admin.get(`/decisions?request_id=${headers['x-kong-request-id']}`)).body.data.length === 1,
      );
    }

    await cluster.manager.kill();
    await publish('after-failover', second);
    expect(await statusesAt('/after-failover')).toEqual([200, 200]);
    await cluster.manager.restart();
  });

  test('with everything else down, a proxy restarts from its saved configuration', async () => {
    const { realm, path } = await cluster.site();
    await Promise.all([cluster.manager.kill(), cluster.redis.stop(), cluster.postgresql.kill()]);
    await Promise.all(cluster.proxies.map((proxy) => proxy.restart()));
    expect(await statusesAt(path, { headers: bearer(await realm.accessToken()) })).toEqual([200, 200]);
    expect(await statusesAt(path, { headers: bearer(await realm.accessToken({}, 'forged')) })).toEqual([
      401, 401,
    ]);
    expect(cluster.echo.callsTo(path)).toHaveLength(2);
  });
});
