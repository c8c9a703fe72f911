import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startTestManager } from '../../apps/manager/src/server/testing/manager.ts';
import { startDemoProvider } from '../support/index.ts';

let manager;
let provider;
beforeAll(async () => {
  [manager, provider] = await Promise.all([startTestManager(), startDemoProvider({ port: 0 })]);
});
afterAll(() => Promise.all([manager.discard(), provider.stop()]));

const protect = (api, config) =>
  api.put('/plugins/p', { name: 'openid-connect', config: { issuer: provider.issuer, ...config } });

/** What proxies get. */
async function stored(api, kind) {
  const { changes } = (await manager.cluster.get('/cluster/changes?node=n')).body;
  await manager.cluster.delete('/cluster/nodes?node=n');
  return changes
    .filter((change) => change.kind === kind && change.workspaceId === api.id)
    .map(({ entity }) => entity);
}

async function restorer(api) {
  const [{ revision }] = (await api.get('/revisions')).body.data;
  return async () => expect((await api.post(`/revisions/${revision}/restore`)).status).toBe(200);
}

test("an issuer shows its provider's discovery and keys, and never its secret", async () => {
  const api = await manager.workspace();
  await protect(api);
  const { data, next } = (await api.get('/openid-connect/issuers')).body;
  expect(next).toBeNull();
  expect(data).toEqual([
    {
      id: expect.any(String),
      issuer: provider.issuer,
      created_at: expect.any(Number),
      configuration: expect.objectContaining({ issuer: provider.issuer }),
      keys: expect.arrayContaining([expect.objectContaining({ kty: 'RSA' })]),
    },
  ]);
  for (const key of [data[0].id, provider.issuer, encodeURIComponent(provider.issuer)]) {
    expect((await api.get(`/openid-connect/issuers/${key}`)).body).toEqual(data[0]);
  }
  expect((await manager.admin.get(`/openid-connect/issuers/${data[0].id}`)).status).toBe(404);
});

test('a provider that is down is listed without them', async () => {
  const down = createServer((_, response) => response.writeHead(503).end()).listen(0, '127.0.0.1');
  await once(down, 'listening');
  onTestFinished(() => down.close());
  const issuer = `http://127.0.0.1:${down.address().port}/realm/`;
  const api = await manager.workspace();
  await protect(api, { issuer });
  expect((await api.get(`/openid-connect/issuers/${issuer}`)).body).toMatchObject({
    issuer,
    configuration: null,
    keys: null,
  });
});

test('a deleted issuer that is in use gets a new secret, and no restore brings back the old one', async () => {
  const api = await manager.workspace();
  await protect(api);
  const restore = await restorer(api);
  const [first] = await stored(api, 'oic_issuers');
  await protect(api, { leeway: 5 });
  expect(await stored(api, 'oic_issuers')).toEqual([first]);

  expect((await api.delete(`/openid-connect/issuers/${first.id}`)).status).toBe(204);
  const [second] = await stored(api, 'oic_issuers');
  expect(second.secret).not.toBe(first.secret);
  await restore();
  expect(await stored(api, 'oic_issuers')).toEqual([second]);

  await api.delete('/plugins/p');
  expect((await api.delete('/openid-connect/issuers')).status).toBe(204);
  expect(await stored(api, 'oic_issuers')).toEqual([]);
  await restore();
  const [third] = await stored(api, 'oic_issuers');
  expect([first.secret, second.secret]).not.toContain(third.secret);
});

test('the key set is public, made once, and keeps the previous keys through one rotation', async () => {
  const api = await manager.workspace();
  const published = async () => (await api.get('/openid-connect/jwks')).body.keys;
  const [first, again] = await Promise.all([published(), published()]);
  expect(again).toEqual(first);
  expect(first.map(({ alg }) => alg)).toEqual(expect.arrayContaining(['RS256', 'ES256']));
  expect(first.filter((key) => 'd' in key || 'k' in key)).toEqual([]);
  const restore = await restorer(api);

  expect((await api.delete('/openid-connect/jwks')).status).toBe(204);
  const second = await published();
  expect(second.slice(first.length)).toEqual(first);
  await restore();
  expect(await published()).toEqual(second);
  await api.delete('/openid-connect/jwks');
  expect((await published()).slice(first.length)).toEqual(second.slice(0, first.length));
});

test('private_key_jwt brings a key set with it', async () => {
  const api = await manager.workspace();
  await protect(api, { client_id: ['app'], client_auth: ['private_key_jwt'] });
  const [{ keys }] = await stored(api, 'oic_jwks');
  const published = (await api.get('/openid-connect/jwks')).body.keys;
  expect(published.map(({ kid }) => kid)).toEqual(keys.map(({ kid }) => kid));
});
