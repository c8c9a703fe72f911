import { beforeAll, describe, expect, it } from 'vitest';
import { BROWSER_METHODS, Browser, bearer, CLIENT, now, useStage } from './support/index.ts';

const stage = useStage();
const JOHN = { username: 'john', password: 'doe' };
const GOLD = { acr_values_required: ['gold', 'platinum'] };

let provider;
beforeAll(async () => {
  provider = await stage.provider({
    configure: (configuration) => Object.assign(configuration, { acrValues: ['basic', 'gold'] }),
    acrOf: (form) => form.get('level') ?? 'basic',
  });
});

async function signedInAtBasic() {
  const [plain, strong] = [
    await stage.siteFor(provider, BROWSER_METHODS),
    await stage.siteFor(provider, { ...BROWSER_METHODS, ...GOLD }),
  ];
  const browser = new Browser();
  expect((await browser.login(plain.url)).status).toBe(200);
  return { plain, strong, browser };
}

describe.concurrent('step-up in a browser', () => {
  it('asks for a new sign-in, after which both routes are open', async () => {
    const { plain, strong, browser } = await signedInAtBasic();
    const { location } = (await browser.request(strong.url)).headers;
    expect(Object.fromEntries(new URL(location).searchParams)).toMatchObject({
      acr_values: 'gold platinum',
      prompt: 'login',
    });
    expect((await browser.submit(await browser.visit(location), { ...JOHN, level: 'gold' })).body.path).toBe(
      strong.path,
    );
    for (const { url } of [plain, strong]) expect((await browser.request(url)).status).toBe(200);
  });

  it('answers 403 after one more sign-in that falls short, and keeps the session for other routes', async () => {
    const { plain, strong, browser } = await signedInAtBasic();
    const logged = await strong.expectRefusal(browser.login(strong.url), 403, 'step_up_failed');
    expect(logged).toMatchObject({
      parameter: 'acr_values_required',
      expected: 'gold or platinum',
      received: 'basic',
    });
    expect((await browser.request(plain.url)).status).toBe(200);
  });

  it("asks again when the provider's own session was waved through", async () => {
    const { strong, browser } = await signedInAtBasic();
    browser.cookies.store(strong.url, ['session=; Path=/; Max-Age=0']);
    expect((await browser.submit(await browser.visit(strong.url), { ...JOHN, level: 'gold' })).status).toBe(
      200,
    );
  });

  it('does not loop with a provider that ignores max_age', async () => {
    const { site, realm } = await stage.scriptedSite({ ...BROWSER_METHODS, max_age: 60 });
    realm.claims.id = { auth_time: now() - 600 };
    expect(await site.expectRefusal(new Browser().visit(site.url), 403, 'step_up_failed')).toMatchObject({
      parameter: 'max_age',
    });
    expect(realm.requestsTo('authorize').map(({ query }) => [query.max_age, query.prompt])).toEqual([
      ['60', undefined],
      ['60', 'login'],
    ]);
  });

  it.each([
    [GOLD, 'acr_values', 'gold platinum'],
    [{ max_age: 60 }, 'max_age', '60'],
  ])(
    'holds a login to %j when redirect_uri is on a route that asks for less',
    async (demands, name, value) => {
      const { site: plain, realm } = await stage.scriptedSite(BROWSER_METHODS);
      const shared = {
        ...BROWSER_METHODS,
        ...CLIENT,
        issuer: realm.url,
        redirect_uri: [`${plain.url}/callback`],
      };
      await plain.configure(shared);
      const strong = await stage.site({ ...shared, ...demands });
      realm.claims.id = { acr: 'basic', auth_time: now() - 600 };
      await strong.expectRefusal(new Browser().visit(strong.url), 403, 'step_up_failed');
      expect(realm.requestsTo('authorize').map(({ query }) => [query[name], query.prompt])).toEqual([
        [value, undefined],
        [value, 'login'],
      ]);
      realm.claims.id = { acr: 'gold' };
      expect((await new Browser().visit(strong.url)).body.path).toBe(strong.path);
    },
  );
});

describe.concurrent('step-up for APIs (RFC 9470)', () => {
  const CHALLENGE =
    'Bearer realm="127.0.0.1", error="insufficient_user_authentication", acr_values="gold platinum"';

  it.each([
    [{ acr: 'basic', auth_time: now() }, 'authentication_too_weak'],
    [{ auth_time: now() }, 'authentication_too_weak'],
    [{ acr: 'gold', auth_time: now() - 7200 }, 'authentication_too_old'],
    [{ acr: 'gold' }, 'authentication_too_old'],
  ])('tells the holder of %j what to ask for', async (claims, reason) => {
    const site = await stage.siteFor(provider, { auth_methods: ['bearer'], ...GOLD, max_age: 3600 });
    const call = async (changes) => site.request({ headers: bearer(await provider.signToken(changes)) });
    const reply = await call(claims);
    await site.expectRefusal(reply, 401, reason);
    expect(reply.headers['www-authenticate']).toBe(`${CHALLENGE}, max_age="3600"`);
    expect((await call({ acr: 'platinum', auth_time: now() })).status).toBe(200);
  });

  it('tells a script with a session too', async () => {
    const { strong, browser } = await signedInAtBasic();
    const reply = await browser.request(strong.url, { headers: { accept: 'application/json' } });
    await strong.expectRefusal(reply, 401, 'authentication_too_weak');
    expect(reply.headers['www-authenticate']).toBe(CHALLENGE);
  });
});
