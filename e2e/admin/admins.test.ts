import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startBothApis } from '../../apps/manager/src/server/testing/both-apis.ts';
import { superAdmin } from '../../apps/manager/src/server/testing/services.ts';

const password = 'correct horse battery';
const NEW_PASSWORD = 'another long password';
let apis, root;

beforeAll(async () => {
  apis = await startBothApis();
  const input = { username: 'root', password, super_admin: true };
  const { id } = await apis.services.directory.create(superAdmin, { input });
  root = apis.rest((await apis.services.admins.createApiToken({ id }, 'test')).token);
  await root.post('/workspaces', { name: 'shop' });
});
afterAll(() => apis.stop());

async function session(username, given = password) {
  const { headers } = await apis.trpc()('auth.signIn', { username, password: given });
  return apis.trpc(headers.get('set-cookie')?.split(';')[0]);
}

/** A workspace admin with a session and an API token. */
async function newAdmin() {
  const username = `u${randomUUID()}`;
  await root.post('/admins', `username=${username}&password=${password}&roles.shop=admin`);
  const call = await session(username);
  const token = (await call('account.createToken', { name: 'ci' })).body.result.data;
  const rest = apis.rest(token.token);
  const statuses = async () => [
    (
      await call('entities.create', {
        workspace: 'shop',
        kind: 'consumers',
        values: { username: randomUUID() },
      })
    ).status,
    (await rest.put(`/shop/consumers/${randomUUID()}`, { username: randomUUID() })).status,
  ];
  return { username, path: `/admins/${username}`, call, rest, token, statuses };
}

test('a change of role, and deletion, reach open sessions and tokens at once', async () => {
  const { path, statuses, rest } = await newAdmin();
  expect(await statuses()).toEqual([200, 200]);
  await root.patch(path, { roles: { shop: 'read-only' } });
  expect(await statuses()).toEqual([403, 403]);
  await root.patch(path, { super_admin: true });
  expect((await rest.get('/auth/self')).body).toMatchObject({
    super_admin: true,
    roles: { shop: 'read-only' },
  });
  expect((await root.delete(path)).status).toBe(204);
  expect(await statuses()).toEqual([401, 401]);
});

test('a password set by a super admin ends sessions and tokens', async () => {
  const { username, path, statuses } = await newAdmin();
  expect((await root.patch(path, { password: NEW_PASSWORD })).text).not.toContain('scrypt');
  expect(await statuses()).toEqual([401, 401]);
  expect((await (await session(username, NEW_PASSWORD))('account.self')).status).toBe(200);
});

test.each([
  ['a new password', { password: NEW_PASSWORD }, 'unauthenticated'],
  ['a lower role', { super_admin: false }, 'forbidden'],
])('%s stops the writes of a caller who was let in before', async (_, change, fault) => {
  const { path, token } = await newAdmin();
  await root.patch(path, { super_admin: true });
  const { admins, directory, entities, signIn } = apis.services;
  const actor = await admins.resolveApiToken(token.token);
  await root.patch(path, change);

  for (const write of [
    () => entities.create({ actor, workspace: 'default' }, { kind: 'consumers' }, { username: 'late' }),
    () => admins.createApiToken(actor, 'late'),
    () => directory.create(actor, { input: { username: 'late', password, super_admin: true } }),
    () => directory.update(actor, actor.id, { input: { super_admin: true } }),
    () => directory.remove(actor, actor.id),
    () => signIn.remove(actor),
  ]) {
    await expect(write()).rejects.toMatchObject({ fault });
  }
  for (const made of ['/consumers/late', '/admins/late']) expect((await root.get(made)).status).toBe(404);
  await root.delete(path);
});

test("changing one's own password takes the old one, and ends the other sessions", async () => {
  const { username, call, statuses } = await newAdmin();
  const other = await session(username);
  const change = (old_password) =>
    call('account.changePassword', { values: { old_password, password: NEW_PASSWORD } });
  expect((await change('a guess')).body.error.data.problems).toMatchObject([{ path: ['old_password'] }]);
  expect((await change(password)).status).toBe(200);
  expect([...(await statuses()), (await other('account.self')).status]).toEqual([200, 200, 401]);
  expect((await apis.trpc()('auth.signIn', { username, password })).status).toBe(401);
});

test("a token is listed without its secret, and is its owner's to revoke", async () => {
  const { rest, token } = await newAdmin();
  await root.delete(`/auth/tokens/${token.id}`);
  expect((await rest.get('/auth/tokens')).body.data).toEqual([
    { id: token.id, name: 'ci', created_at: token.created_at, expires_at: null },
  ]);
  await rest.delete(`/auth/tokens/${token.id}`);
  expect((await rest.get('/auth/tokens')).status).toBe(401);
});

test('the last super admin stays, even when two demote each other at once', async () => {
  for (const reply of [
    await root.delete('/admins/root'),
    await root.patch('/admins/root', 'super_admin=false'),
  ]) {
    expect([reply.status, reply.body.message]).toEqual([400, expect.stringContaining('last super admin')]);
  }
  const { directory } = apis.services;
  await directory.create(superAdmin, { input: { username: 'second', password, super_admin: true } });
  const both = await Promise.allSettled(
    ['second', 'root'].map((name) => directory.update(superAdmin, name, { input: { super_admin: false } })),
  );
  expect(both.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
});

test.each([
  [{ username: 'ROOT', password }, 409, 'already an admin named root'],
  [{ username: 'two words', password }, 400, 'username: use up to 100'],
  [{ username: 'new', password: 'short' }, 400, 'password: use at least 12'],
  [{ username: 'new', password, roles: { nowhere: 'admin' } }, 400, 'roles.nowhere: there is no such'],
  [{ username: 'new', password, roles: { shop: 'owner' } }, 400, 'expected one of'],
])('refuses %j', async (input, status, message) => {
  const reply = await root.post('/admins', input);
  expect([reply.status, reply.body.message]).toEqual([status, expect.stringContaining(message)]);
  expect((await root.get('/admins/new')).status).toBe(404);
});

describe('the public keys', () => {
  const JWKS = '/openid-connect/jwks';

  test('are generated for neither a stranger nor a read-only admin', async () => {
    const { rest, path } = await newAdmin();
    await root.patch(path, { roles: { default: 'read-only' } });
    for (const caller of [apis.rest(), rest, apis.rest()])
      expect((await caller.get(JWKS)).body).toEqual({ keys: [] });
  });

  test("can be read without a token, by a workspace's id and not by its name", async () => {
    const stranger = apis.rest();
    const { id } = (await root.get('/workspaces/shop')).body;
    const { body } = await root.get(`/shop${JWKS}`);
    expect(new Set(body.keys.map((key) => 'd' in key))).toEqual(new Set([false]));
    expect((await stranger.get(`/${id}${JWKS}`)).body).toEqual(body);
    expect((await stranger.get(`/${randomUUID()}${JWKS}`)).body).toEqual({ keys: [] });
    const refused = [
      stranger.get(`/shop${JWKS}`),
      stranger.get(`/nowhere${JWKS}`),
      stranger.delete(`/${id}${JWKS}`),
    ];
    expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([401, 401, 401]);
  });
});
