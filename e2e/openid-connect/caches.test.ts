import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { basic, bearer, CLIENT, now, useStage } from './support/index.ts';

vi.setConfig({ maxConcurrency: 20 });

const stage = useStage();
const JOHN = { headers: basic('john', 'doe') };
const KEEP_LONG = { cache_ttl_min: 3600, cache_ttl_resurrect: 3600, cache_ttl_neg: 3600 };

/** Long enough for the first request on a busy machine. */
const SHORT_LIFE = 6;

const burst = (site, options) => Promise.all(Array.from({ length: 20 }, () => site.request(options)));
const statusesOf = (replies) => [...new Set(replies.map(({ status }) => status))];

describe.concurrent("past a token's expiry", () => {
  it.each([
    ['introspection', 'opaque', 'introspect'],
    ['userinfo', 'published', 'userinfo'],
  ])('%s results are neither kept nor resurrected', async (method, signing, endpoint) => {
    const { site, realm } = await stage.scriptedSite({ ...KEEP_LONG, auth_methods: [method] });
    const headers = bearer(await realm.accessToken({ exp: now() + SHORT_LIFE }, signing));
    expect((await site.request({ headers })).status).toBe(200);
    realm.script[endpoint] = () => ({ status: 500 });
    await sleep(SHORT_LIFE * 1000);
    await site.expectRefusal(site.request({ headers }), 503, 'provider_error');
  });

  it('granted tokens are neither kept nor resurrected', async () => {
    const { site, realm } = await stage.scriptedSite(KEEP_LONG);
    realm.tokenResponse = { expires_in: 1 };
    expect((await site.request(JOHN)).status).toBe(200);
    realm.script.token = () => ({ status: 500 });
    await sleep(1100);
    await site.expectRefusal(site.request(JOHN), 503, 'provider_error');
  });

  it('an exchanged token is exchanged again', async () => {
    const realm = stage.realm();
    const site = await stage.site({
      ...KEEP_LONG,
      issuer: realm.url,
      token_exchange_endpoint: `${realm.url}/exchange`,
    });
    realm.script.exchange = async () => ({ body: await realm.sign({ exp: now() + 1 }) });
    const headers = bearer(await realm.accessToken());
    const first = await site.request({ headers });
    await sleep(1100);
    expect((await site.request({ headers })).body.headers.Authorization).not.toBe(
      first.body.headers.Authorization,
    );
  });
});

describe.concurrent('calls to the provider', () => {
  it('are one of each kind for a burst at a cold, slow provider', async () => {
    const { site, realm } = await stage.scriptedSite({ introspect_jwt_tokens: true, search_user_info: true });
    realm.script['*'] = (_, usual) => sleep(200).then(usual);
    expect(statusesOf(await burst(site, JOHN))).toEqual([200]);
    expect(realm.requests.map(({ endpoint }) => endpoint)).toEqual([
      'discovery',
      'token',
      'jwks',
      'introspect',
      'userinfo',
    ]);
  });

  it.each([
    ['password', basic('john', 'wrong'), 'token'],
    ['introspection', bearer('unknown'), 'introspect'],
    ['userinfo', bearer('unknown'), 'userinfo'],
  ])('are one for a credential that %s refuses again and again', async (method, headers, endpoint) => {
    const { site, realm } = await stage.scriptedSite({ ...KEEP_LONG, auth_methods: [method] });
    expect(statusesOf([...(await burst(site, { headers })), await site.request({ headers })])).toEqual([401]);
    expect([realm.requestsTo(endpoint).length, site.calls().length]).toEqual([1, 0]);
  });
});

describe.concurrent('a kept answer', () => {
  it('does not serve another password, and a refused one does not lock the user out', async () => {
    const { site } = await stage.scriptedSite({ ...KEEP_LONG, auth_methods: ['password'] });
    const statuses = [];
    for (const password of ['wrong', 'doe', 'wrong', 'other', 'doe']) {
      statuses.push((await site.request({ headers: basic('john', password) })).status);
    }
    expect(statuses).toEqual([401, 200, 401, 401, 200]);
  });

  it('is never an outage', async () => {
    const { site, realm } = await stage.scriptedSite(KEEP_LONG);
    realm.script.token = () => ({ status: 500 });
    await site.expectRefusal(site.request(JOHN), 503, 'provider_error');
    realm.script = {};
    expect((await site.request(JOHN)).status).toBe(200);
  });

  it('is not resurrected once the provider has refused the token', async () => {
    const { site, realm } = await stage.scriptedSite({
      cache_ttl_max: 1,
      cache_ttl_neg: 0,
      cache_ttl_resurrect: 3600,
    });
    const headers = bearer(await realm.accessToken({}, 'opaque'));
    expect((await site.request({ headers })).status).toBe(200);
    realm.liveTokens.clear();
    await sleep(1100);
    await site.expectRefusal(site.request({ headers }), 401, 'token_inactive');
    realm.script.introspect = () => ({ status: 500 });
    await site.expectRefusal(site.request({ headers }), 503, 'provider_error');
  });

  it('is not shared by salt with another provider, client or scope', async () => {
    const salted = { cache_tokens_salt: 'the same' };
    const { site, realm } = await stage.scriptedSite(salted);
    const others = [
      { issuer: stage.realm().url },
      { client_id: ['other'] },
      { scopes: ['openid', 'email'] },
      {},
    ];
    const tokenAt = async (where) => (await where.request(JOHN)).body.headers.Authorization;
    const first = await tokenAt(site);
    const shared = [];
    for (const change of others) {
      shared.push(
        first === (await tokenAt(await stage.site({ issuer: realm.url, ...CLIENT, ...salted, ...change }))),
      );
    }
    expect(shared).toEqual([false, false, false, true]);
  });
});
