import { describe, expect, it } from 'vitest';
import { BROWSER_METHODS, Browser, bearer, CLIENT, now, startMemcached, useStage } from './support/index.ts';

const stage = useStage();
const BEARER = { auth_methods: ['bearer'] };

describe.concurrent('what one check refuses, no other way lets in', () => {
  it("drops the caller's Authorization when another plugin has let it in", async () => {
    const { admin } = stage.gateway;
    await admin.create('/consumers', { username: 'guest' });
    await admin.create('/consumers', { username: 'robot' });
    await admin.create('/consumers/robot/key-auth', { key: 'robot-key' });
    const { site } = await stage.scriptedSite({ ...BEARER, anonymous: 'guest' });
    await site.addPlugin('key-auth', { anonymous: 'guest' });
    const { body } = await site.request({ headers: { apikey: 'robot-key', ...bearer('made-up') } });
    expect(body.headers['X-Consumer-Username']).toBe('robot');
    expect(body.headers.Authorization).toBeUndefined();
  });

  it('asks for jwt_session_cookie also when the token was traded for a session on another route', async () => {
    const auth_methods = ['bearer', 'session'];
    const { site: open, realm } = await stage.scriptedSite({ auth_methods });
    const tied = await stage.site({
      ...CLIENT,
      issuer: realm.url,
      auth_methods,
      jwt_session_cookie: 'device',
    });
    const browser = new Browser();
    await browser.request(open.url, { headers: bearer(await realm.accessToken({ sid: 'one' })) });
    const cookie = browser.cookies.header(tied.url);
    expect((await tied.request({ headers: { cookie: `${cookie}; device=one` } })).status).toBe(200);
    await tied.expectRefusal(tied.request({ headers: { cookie } }), 401, 'cookie_binding_mismatch');
  });

  it.each([
    ['at+jwt', 200],
    ['application/AT+JWT', 200],
    ['access_token+jwt', 200],
    ['JWT', 200],
    ['entity-statement+jwt', 401],
    ['statuslist+jwt', 401],
  ])('answers a token of type %s with %i (RFC 8725, 3.11)', async (typ, status) => {
    const { site, realm } = await stage.scriptedSite(BEARER);
    const token = await realm.sign({ iss: realm.issuer, sub: 'john', exp: now() + 600 }, 'published', {
      typ,
    });
    const reply = await site.request({ headers: bearer(token) });
    if (status === 200) expect(reply.status).toBe(200);
    else await site.expectRefusal(reply, 401, 'token_wrong_kind');
  });

  it("ends an implicit login with its ID token, whatever the browser says of the access token's life", async () => {
    const implicit = { response_type: ['id_token', 'token'], response_mode: 'form_post' };
    const { site, realm } = await stage.scriptedSite({ ...BROWSER_METHODS, ...implicit, leeway: 600 });
    realm.signing.access = 'opaque';
    realm.claims.id = { exp: now() - 1 };
    const browser = new Browser();
    const form = await browser.request((await browser.request(site.url)).headers.location);
    expect((await browser.submit(form, { expires_in: '9999999' })).status).toBe(200);
    await site.configure({ leeway: 0 });
    const reply = browser.request(site.url, { headers: { accept: 'application/json' } });
    await site.expectRefusal(reply, 401, 'token_expired');
  });

  it.each([{ _claim_names: { groups: 'elsewhere' } }, { hasgroups: true }])(
    'refuses a forbidden claim that the token points to with %j',
    async (pointer) => {
      const { site, realm } = await stage.scriptedSite({ ...BEARER, claims_forbidden: ['groups'] });
      const headers = bearer(await realm.accessToken(pointer));
      await site.expectRefusal(site.request({ headers }), 403, 'claim_forbidden');
    },
  );
});

describe.concurrent('JSON that is nested too deeply to recurse into', () => {
  const DEEP = '['.repeat(20_000) + ']'.repeat(20_000);

  it.each([
    [`{"alg":${DEEP}}`, 'algorithm_refused'],
    [`{"alg":"ES256","kid":${DEEP}}`, 'key_unknown'],
  ])("is refused in a token's header (%#)", async (header, reason) => {
    const { site } = await stage.scriptedSite(BEARER);
    const token = `${Buffer.from(header).toString('base64url')}.e30.AAAA`;
    await site.expectRefusal(site.request({ headers: bearer(token) }), 401, reason);
  });

  it('reaches the service in a body that held the token', async () => {
    const { site, realm } = await stage.scriptedSite(BEARER);
    const body = `{"access_token":"${await realm.accessToken()}","deep":${DEEP}}`;
    const reply = await site.request({ headers: { 'content-type': 'application/json' }, body });
    expect([reply.status, reply.body.body]).toEqual([200, `{"deep":${DEEP}}`]);
  });
});

it('keeps nothing of a callback whose code bought nothing, so that a reload after an outage works', async () => {
  const { site, realm } = await stage.scriptedSite(BROWSER_METHODS);
  const browser = new Browser();
  realm.script.token = () => ({ status: 503 });
  const failed = await browser.visit(site.url);
  await site.expectRefusal(failed, 503, 'provider_error');
  realm.script.token = undefined;
  expect((await browser.request(failed.url)).status).toBe(200);
});

it('lists the sessions of a user whose subject is too long for a key of memcached', async () => {
  const { port } = await stage.own(startMemcached());
  const { site, realm } = await stage.scriptedSite({
    ...BROWSER_METHODS,
    session_storage: 'memcache',
    session_memcache_port: port,
    session_store_metadata: true,
  });
  realm.claims.access = realm.claims.id = { sub: 'j'.repeat(255) };
  expect((await new Browser().visit(site.url)).status).toBe(200);
});
