import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { startBothApis } from '../../apps/manager/src/server/testing/both-apis.ts';
import { superAdmin } from '../../apps/manager/src/server/testing/services.ts';
import { CLIENT } from '../openid-connect/support/realm.ts';
import { startScriptedProvider } from '../openid-connect/support/scripted-provider.ts';
import { Browser } from '../support/index.ts';

const PATH = '/auth/openid-connect';
const ADA = { username: 'ada', password: 'correct horse battery' };
const MAPPINGS = [
  { group: 'platform', role: 'super-admin' },
  { group: 'shop-devs', role: 'admin', workspace: 'shop' },
  { group: 'staff', role: 'read-only', workspace: 'shop' },
];

let apis, provider, realm, root, config;

beforeAll(async () => {
  [apis, provider] = await Promise.all([startBothApis(), startScriptedProvider()]);
  const { id } = await apis.services.directory.create(superAdmin, { input: { ...ADA, super_admin: true } });
  root = apis.rest((await apis.services.admins.createApiToken({ id }, 'test')).token);
  await root.post('/workspaces', { name: 'shop' });
});
afterAll(() => Promise.all([apis.stop(), provider.stop()]));

beforeEach(async () => {
  realm = provider.realm();
  config = {
    ...CLIENT,
    issuer: realm.url,
    redirect_uri: [apis.uiUrl + PATH],
    admin_claim: 'email',
    authenticated_groups_claim: ['groups'],
  };
  expect((await root.put(PATH, { config, role_mappings: MAPPINGS })).status).toBe(200);
});

async function signIn({ sub = 'john', ...claims }, query = '') {
  realm.claims.access = { sub };
  realm.claims.id = { sub, ...claims };
  const browser = new Browser();
  const start = await browser.request(apis.uiUrl + PATH + query);
  const atProvider = await browser.request(start.headers.location);
  const end = await browser.request(atProvider.headers.location);
  const call = apis.trpc(browser.cookies.header(`${apis.uiUrl}/api/trpc/x`));
  return { end, call, self: async () => (await call('account.self')).body.result?.data };
}

const lastFailure = async () => (await apis.services.signIn.get(superAdmin)).failures[0];

test('admin_claim names the admin, and groups give the highest of their roles', async () => {
  const john = await signIn({ email: 'John@Example.test', groups: ['staff', 'shop-devs'] }, '?next=/w/shop');
  expect(john.end.headers.location).toBe(`${apis.uiUrl}/w/shop`);
  expect(await john.self()).toMatchObject({
    username: 'john@example.test',
    sign_in: 'openid-connect',
    super_admin: false,
    roles: { shop: 'admin' },
  });
  expect(realm.requestsTo('token')[0].form.code_verifier).toBeTruthy();

  await root.patch(PATH, 'config.admin_claim=nickname');
  const again = await signIn({ nickname: 'jo', groups: ['platform'] }, '?next=//elsewhere.invalid');
  expect(again.end.headers.location).toBe(`${apis.uiUrl}/`);
  expect(await john.self()).toMatchObject({ username: 'jo', super_admin: true, roles: {} });
});

test.each([
  ['no_role', 403, { email: 'a@example.test', groups: ['visitors'] }],
  ['name_taken', 403, { email: 'ADA', groups: ['platform'] }],
  ['name_invalid', 403, { email: 'Admin API', groups: ['platform'] }],
  ['admin_claim_missing', 403, { groups: ['platform'] }],
  ['nonce', 401, { email: 'a@example.test', groups: ['platform'], nonce: 'another' }],
])('refuses with %s, and tells the super admin', async (reason, status, claims) => {
  const { end, self } = await signIn(claims);
  expect([end.status, await self()]).toEqual([status, undefined]);
  const failure = await lastFailure();
  expect(failure.reason).toContain(reason);
  expect(end.text).toContain(failure.request_id);
  expect((await root.get('/admins')).body.data).toMatchObject([{ username: 'ada', sign_in: 'password' }]);
});

test('a forged ID token signs nobody in', async () => {
  realm.signing.id = 'forged';
  const { self } = await signIn({ email: 'a@example.test', groups: ['platform'] });
  expect([await self(), (await lastFailure()).reason]).toEqual([
    undefined,
    expect.stringContaining('signature'),
  ]);
});

test("another of the provider's users cannot become an admin by taking their name", async () => {
  const first = await signIn({ email: 'a@example.test', groups: ['platform'] });
  const second = await signIn({ sub: 'other', email: 'a@example.test', groups: ['staff'] });
  expect([await second.self(), (await first.self()).super_admin]).toEqual([undefined, true]);
});

test('changed mappings, and lost groups, reach open sessions and API tokens', async () => {
  const john = await signIn({ email: 'a@example.test', groups: ['staff', 'shop-devs'] });
  const { token, expires_at } = (await john.call('account.createToken', { name: 'ci' })).body.result.data;
  expect(Math.round((expires_at - Date.now() / 1000) / 86_400)).toBe(30);
  expect((await apis.rest(token).put('/shop/consumers/jane')).status).toBe(200);

  await root.patch(PATH, { role_mappings: [MAPPINGS[2]] });
  expect((await john.self()).roles).toEqual({ shop: 'read-only' });
  expect((await apis.rest(token).put('/shop/consumers/jane')).status).toBe(403);

  await signIn({ email: 'a@example.test', groups: [] });
  expect([await john.self(), (await apis.rest(token).get('/shop/consumers')).status]).toEqual([
    undefined,
    401,
  ]);
});

test("a provider's admin gets no password, and is not the super admin that must remain", async () => {
  const john = await signIn({ email: 'a@example.test', groups: ['platform'] });
  expect((await root.patch('/admins/a@example.test', { password: ADA.password })).status).toBe(400);
  expect((await root.delete('/admins/ada')).status).toBe(400);
  expect((await root.delete(PATH)).status).toBe(204);
  expect([await john.self(), (await root.get(PATH)).status]).toEqual([undefined, 404]);
});

test('passwords keep working while the provider is down', async () => {
  realm.script['*'] = () => ({ status: 500 });
  const reply = await new Browser().request(apis.uiUrl + PATH);
  expect([reply.status, reply.headers['content-type']]).toEqual([503, expect.stringContaining('text/html')]);
  expect((await apis.trpc()('auth.signIn', ADA)).status).toBe(200);
});

test('the secret is sealed, stays out of the browser, and survives a save from it', async () => {
  const [secret] = CLIENT.client_secret;
  expect(JSON.stringify(await apis.services.store.database.setting.findMany())).not.toContain(secret);
  const { call } = await signIn({ email: 'a@example.test', groups: ['platform'] });
  const shown = await call('signIn.get');
  expect(shown.text).not.toContain(secret);
  const { settings, version } = shown.body.result.data;
  expect((await call('signIn.save', { values: settings, version })).status).toBe(200);
  expect((await call('signIn.save', { values: settings, version })).status).toBe(409);
  expect((await root.get(PATH)).body.config.client_secret).toEqual([secret]);
});

test.each([
  [{ config: { admin_claim: null } }, 'config.admin_claim: required'],
  [{ config: { upstream_headers_names: ['a'] } }, 'has no effect on sign-in'],
  [{ config: { redirect_uri: ['https://manager.invalid/cb'] } }, `followed by ${PATH}`],
  [{ config: { client_auth: ['private_key_jwt'] } }, 'needs a key'],
  [{ config: { token_headers_names: ['a'] } }, 'needs one entry for each'],
  [{ role_mappings: [{ group: 'a', role: 'admin' }] }, 'workspace: required for admin'],
  [{ role_mappings: [{ group: 'a', role: 'admin', workspace: 'nowhere' }] }, 'no such workspace'],
])('the settings refuse %j', async (patch, message) => {
  const { status, body } = await root.patch(PATH, patch);
  expect([status, body.message]).toEqual([400, expect.stringContaining(message)]);
});

test('a plugin refuses admin_claim, and says where it belongs', async () => {
  const { status, body } = await root.post('/plugins', { name: 'openid-connect', config });
  expect([status, body.fields.config]).toEqual([400, { admin_claim: expect.stringContaining(PATH) }]);
});
