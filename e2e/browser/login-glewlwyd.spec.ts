// A provider that shares no code with the gateway or with oidc-provider.
import { GLEWLWYD_CLIENT, GLEWLWYD_USER, startGlewlwyd } from '../support/glewlwyd.ts';
import { basic, bearer, request } from '../support/index.ts';
import { expect, expectHeading, test } from './support/login.ts';

let glewlwyd;
let site;

test.beforeAll(async ({ stage }) => {
  const name = 'glewlwyd';
  glewlwyd = await startGlewlwyd(`${stage.gateway.proxyUrl}/${name}`);
  const config = {
    issuer: glewlwyd.issuer,
    client_id: [GLEWLWYD_CLIENT.id],
    client_secret: [GLEWLWYD_CLIENT.secret],
    auth_methods: ['authorization_code', 'session', 'bearer'],
    scopes: ['openid', 'api'],
    scopes_required: ['api'],
    login_action: 'redirect',
    upstream_headers_claims: ['email'],
    upstream_headers_names: ['X-Email'],
  };
  site = await stage.protect(config, name);
});
test.afterAll(() => glewlwyd?.stop());

test('a browser signs in at glewlwyd', async ({ page }) => {
  await page.goto(site.url);
  await page.locator('#username').fill(GLEWLWYD_USER.username);
  await page.locator('#password').fill(GLEWLWYD_USER.password);
  await page.locator('#password').press('Enter');
  await page.getByRole('checkbox', { name: 'API' }).check();
  await page.getByRole('button', { name: 'Grant access' }).click();
  await page.getByRole('button', { name: 'Continue' }).click();
  await expectHeading(page, /^Signed in as /);
  expect(page.url()).toBe(site.url);
  expect(site.calls().at(-1).headers['X-Email']).toBe(GLEWLWYD_USER.email);
});

test("glewlwyd's access token passes as a bearer token, and a damaged one does not", async () => {
  const { body } = await request(`${glewlwyd.issuer}/token`, {
    headers: basic(GLEWLWYD_CLIENT.id, GLEWLWYD_CLIENT.secret),
    form: { grant_type: 'client_credentials', scope: 'api' },
  });
  const reply = await request(site.url, { headers: bearer(body.access_token) });
  expect(reply).toMatchObject({
    status: 200,
    body: { headers: { Authorization: `Bearer ${body.access_token}` } },
  });

  const calls = site.calls().length;
  const damaged = await request(site.url, { headers: bearer(body.access_token.slice(0, -8)) });
  expect(damaged.status).toBe(401);
  expect(site.calls()).toHaveLength(calls);
});
