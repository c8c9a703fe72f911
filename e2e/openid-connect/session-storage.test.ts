import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import {
  Browser,
  basic,
  eventually,
  request,
  startMemcached,
  startRedis,
  useStage,
} from './support/index.ts';
import { SERVER_STORAGES } from './support/storages.ts';
import { trustingEnv } from './support/trust.ts';

vi.setConfig({ maxConcurrency: 24, testTimeout: 90_000 });

const stage = useStage({ workers: 2, env: trustingEnv() });
const SERVERS = Object.keys(SERVER_STORAGES);
const SCRIPT = { accept: 'application/json' };
const BASE = { logout_uri_suffix: '/logout', upstream_session_id_header: 'X-Session' };

/** A limit that steady use must outlive. Only a stall of nearly this long could end the session early. */
const LIMIT_SECONDS = 8;

let provider;
const storages = { cookie: { config: {} } };

beforeAll(async () => {
  const start = async (name) => Object.assign(storages, { [name]: await SERVER_STORAGES[name](stage) });
  [provider] = await Promise.all([stage.provider(), ...SERVERS.map(start)]);
});

function visitorOf(site) {
  const browser = new Browser();
  return {
    site,
    browser,
    signIn: () => browser.request(site.url, { headers: basic('john', 'doe') }),
    use: () => browser.request(site.url, { headers: SCRIPT }),
    logOut: () => browser.request(`${site.url}/logout`, { method: 'POST' }),
    /** Gives a way to send the present cookie later, whatever the browser is told to do with it. */
    copyCookie() {
      const cookie = browser.cookies.header(site.url);
      return () => request(site.url, { headers: { ...SCRIPT, cookie } });
    },
  };
}

async function signedIn(storage, config = {}, tokenResponse = {}) {
  const { site, realm } = await stage.scriptedSite({ ...BASE, ...storage.config, ...config });
  const visitor = visitorOf(site);
  realm.tokenResponse = tokenResponse;
  const first = await visitor.signIn();
  realm.tokenResponse = {};
  expect(first.status).toBe(200);
  return { ...visitor, realm, first };
}

const idOf = ({ body }) => body.headers['X-Session'];

async function expectEnded(site, pending) {
  const calls = site.calls().length;
  expect([(await pending()).status, site.calls().length]).toEqual([401, calls]);
}

describe.concurrent.each(['cookie', ...SERVERS])('sessions in %s', (name) => {
  it('begin with a login, serve on every worker, and end with a logout', async () => {
    const { site, browser, use, logOut, copyCookie } = visitorOf(
      await stage.siteFor(provider, { ...BASE, ...storages[name].config }),
    );
    const first = await browser.login(site.url);
    const replies = await Promise.all(Array.from({ length: 6 }, use));
    expect(replies.map(idOf)).toEqual(Array(6).fill(idOf(first)));
    expect(replies[0].body.headers.Authorization).toBe(first.body.headers.Authorization);
    expect(browser.cookies.get('session').value.length > 200).toBe(name === 'cookie');

    const copy = copyCookie();
    expect((await logOut()).headers.location).toContain(provider.endpoint('end_session'));
    await site.expectRefusal(use(), 401, 'credentials_missing');
    // Only a server can forget a session of which someone kept the cookie.
    if (name === 'cookie') return;
    for (const _ of replies) await site.expectRefusal(copy(), 401, 'session_unknown');
  });

  it.each([
    ['lifetime', { session_cookie_lifetime: 1 }],
    ['idle time', { session_cookie_idletime: 1 }],
  ])('end after their %s', async (_, config) => {
    const { site, copyCookie } = await signedIn(storages[name], config);
    await sleep(1100);
    await expectEnded(site, copyCookie());
  });

  it.each(['default', 'regenerate'])(
    'outlive both limits while in use, with the %s strategy',
    async (strategy) => {
      const { use, first } = await signedIn(storages[name], {
        session_strategy: strategy,
        session_cookie_lifetime: LIMIT_SECONDS,
        session_cookie_idletime: LIMIT_SECONDS,
        session_cookie_renew: LIMIT_SECONDS - 1,
      });
      let reply;
      for (const end = Date.now() + (LIMIT_SECONDS + 1) * 1000; Date.now() < end; ) {
        await sleep(500);
        reply = await use();
        expect(reply.status).toBe(200);
      }
      expect(idOf(reply) === idOf(first)).toBe(strategy === 'default');
    },
  );

  it.each(['default', 'regenerate'])(
    'refresh once for parallel requests, with the %s strategy',
    async (strategy) => {
      const { realm, use, first } = await signedIn(
        storages[name],
        { session_strategy: strategy },
        { expires_in: 1 },
      );
      await sleep(1100);
      const replies = [...(await Promise.all(Array.from({ length: 6 }, use))), await use()];
      expect(replies.map(({ status }) => status)).toEqual(Array(7).fill(200));
      const tokens = new Set([first, ...replies].map(({ body }) => body.headers.Authorization));
      expect([tokens.size, realm.requestsTo('token').length]).toEqual([2, 2]);
      expect(idOf(replies[6]) === idOf(first)).toBe(strategy === 'default');
    },
  );
});

describe.concurrent.each(['Redis', 'memcached'])('ids that regenerate replaced in %s', (name) => {
  const ALWAYS_RENEWED = { session_strategy: 'regenerate', session_cookie_lifetime: 500 };

  it('serve parallel requests, and all end with a logout', async () => {
    const { site, copyCookie } = await signedIn(storages[name], ALWAYS_RENEWED);
    const replies = await Promise.all(Array.from({ length: 10 }, copyCookie()));
    expect(replies.map(({ status }) => status)).toEqual(Array(10).fill(200));
    const [first, ...others] = replies.map(({ headers }) => headers['set-cookie'][0].split(';')[0]);
    await request(`${site.url}/logout`, { method: 'POST', headers: { cookie: first } });
    await expectEnded(site, copyCookie());
    for (const cookie of others)
      await expectEnded(site, () => site.request({ headers: { ...SCRIPT, cookie } }));
  });

  it('soon stop working however much they are used, while the session goes on', async () => {
    const { use, copyCookie } = await signedIn(storages[name], ALWAYS_RENEWED);
    const old = copyCookie();
    await use();
    await eventually(async () => (await old()).status === 401, { timeout: 40_000, interval: 500 });
    expect((await use()).status).toBe(200);
  });
});

// These cut a server off, so they wait for the tests above.
describe('an outage', () => {
  it.concurrent.each(SERVERS)('of %s gives 503 and loses no session', async (name) => {
    const { relays } = storages[name];
    const { site, browser, use, logOut, first } = await signedIn(storages[name], {
      session_redis_connect_timeout: 3000,
    });
    const cookies = browser.cookies.header(site.url);
    for (const relay of relays) relay.cut();
    const refused = [use(), use(), logOut(), visitorOf(site).signIn()];
    await Promise.all(refused.map((reply) => site.expectRefusal(reply, 503, 'session_store_unavailable')));
    expect(browser.cookies.header(site.url)).toBe(cookies);

    for (const relay of relays) relay.restore();
    await eventually(async () => {
      const replies = await Promise.all(Array.from({ length: 6 }, use));
      expect(replies.map(idOf)).toEqual(Array(6).fill(idOf(first)));
    });
  });

  it.concurrent.each([
    ['redis', startRedis],
    ['memcache', startMemcached],
  ])('in which %s is killed and starts empty asks for a new login', async (kind, start) => {
    const { port, stop } = await stage.own(start());
    const { site, use, signIn } = await signedIn({
      config: { session_storage: kind, [`session_${kind}_port`]: port },
    });
    await stop();
    await site.expectRefusal(use(), 503, 'session_store_unavailable');
    await stage.own(start({ port }));
    await eventually(() => site.expectRefusal(use(), 401, 'session_unknown'));
    await eventually(async () => (await signIn()).status === 200 && (await use()).status === 200);
  });
});
