import { afterAll, beforeAll, expect, test } from 'vitest';
import { ISSUER, startTestManager } from '../../apps/manager/src/server/testing/manager.ts';

let manager;
beforeAll(async () => {
  manager = await startTestManager();
});
afterAll(() => manager.discard());

const latest = async (api) => (await api.get('/revisions')).body.data[0];
const oidc = (config) => ({ name: 'openid-connect', config: { issuer: ISSUER, ...config } });

test('a revision holds its author and each change, with secrets masked', async () => {
  const api = await manager.workspace();
  await api.put('/plugins/p', oidc({ client_id: ['c'], client_secret: ['first-secret'] }));
  const { body } = await api.patch('/plugins/p', 'config.client_secret=second-secret');
  expect(body.config.client_secret).toEqual(['second-secret']);

  const history = await api.get('/revisions');
  expect(history.text).not.toMatch(/(first|second)-secret/);
  const [changed, created] = history.body.data;
  expect(created.changes).toMatchObject([
    { kind: 'plugins', before: null },
    { kind: 'oic_issuers', after: { secret: '********' } },
  ]);
  expect(changed).toMatchObject({
    revision: created.revision + 1,
    author: 'Admin API',
    changes: [
      {
        before: { config: { client_secret: ['********'] } },
        after: { config: { client_secret: ['******** (changed)'] } },
      },
    ],
  });

  const first = (await api.get(`/revisions/${created.revision}?size=1`)).body;
  const second = (await manager.admin.get(first.next)).body;
  expect([...first.changes, ...second.changes]).toEqual(created.changes);
  const older = await manager.admin.get((await api.get('/revisions?size=1')).body.next);
  expect(older.body.data).toEqual([created]);
});

test('a restore puts one workspace back as a new revision, which can itself be undone', async () => {
  const [api, other] = [await manager.workspace(), await manager.workspace()];
  const snapshot = () =>
    Promise.all(['services', 'routes', 'plugins'].map(async (kind) => (await api.get(`/${kind}`)).body));
  await api.put('/services/a', 'host=a');
  await api.put('/services/a/routes/r', 'paths=/');
  await api.post('/routes/r/plugins', oidc({ client_id: ['c'], client_secret: ['s'] }));
  const [before, { revision }] = [await snapshot(), await latest(api)];

  await api.delete('/routes/r');
  await api.patch('/services/a', 'name=b');
  await api.put('/services/a', 'host=new');
  await other.put('/services/kept', 'host=a');
  const [after, last] = [await snapshot(), await latest(api)];

  expect((await other.post(`/revisions/${revision}/restore`)).status).toBe(404);
  const restored = await api.post(`/revisions/${revision}/restore`);
  expect(await snapshot()).toEqual(before);
  expect(await latest(api)).toMatchObject({ revision: restored.body.revision, restores: revision });
  expect((await other.get('/services/kept')).status).toBe(200);
  expect((await api.post(`/revisions/${revision}/restore`)).body.revision).toBeNull();

  await api.post(`/revisions/${last.revision}/restore`);
  expect(await snapshot()).toEqual(after);
});
