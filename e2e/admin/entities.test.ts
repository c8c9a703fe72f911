import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ISSUER, startTestManager } from '../../apps/manager/src/server/testing/manager.ts';

let manager;
beforeAll(async () => {
  manager = await startTestManager();
});
afterAll(() => manager.discard());

describe('verbs', () => {
  test('POST fills in defaults, from JSON, a form or multipart alike', async () => {
    const api = await manager.workspace();
    const multipart = new FormData();
    multipart.append('url', new Blob(['https://a.invalid/v1']), 'url.txt');
    multipart.append('retries', '2');
    multipart.append('tags[]', 'é');
    const bodies = [
      { url: 'https://a.invalid/v1', retries: 2, tags: ['é'] },
      'url=https://a.invalid/v1&retries=2&tags=é',
      multipart,
    ];
    for (const body of bodies) {
      expect(await api.post('/services/', body)).toMatchObject({
        status: 201,
        body: {
          name: null,
          protocol: 'https',
          host: 'a.invalid',
          port: 443,
          path: '/v1',
          retries: 2,
          tags: ['é'],
          client_certificate: null,
        },
      });
    }
  });

  test('PUT creates by name or id with 200, and resets what is left out', async () => {
    const api = await manager.workspace();
    const first = await api.put('/services/a', { host: 'a', retries: 1, created_at: 5 });
    expect(first).toMatchObject({ status: 200, body: { name: 'a', retries: 1 } });
    expect((await api.put('/services/a', 'host=b')).body).toMatchObject({
      id: first.body.id,
      created_at: 5,
      host: 'b',
      retries: 5,
    });
    const id = crypto.randomUUID();
    expect((await api.put(`/services/${id.toUpperCase()}`, 'host=c')).body).toMatchObject({ id, name: null });
    expect((await api.put('/consumers/j%C3%B6%2Frg%25')).body.username).toBe('jö/rg%');
  });

  test('what GET returns can be PUT back, and changes nothing', async () => {
    const api = await manager.workspace();
    await api.put('/services/a', 'host=a');
    await api.put('/services/a/routes/r', 'paths=/put');
    await api.put('/plugins/p', {
      name: 'openid-connect',
      config: { issuer: ISSUER, client_id: ['c'], client_secret: ['s'] },
    });
    const history = (await api.get('/revisions')).body;
    for (const path of ['/services/a', '/routes/r', '/plugins/p']) {
      const { body } = await api.get(path);
      expect((await api.put(path, body)).body).toEqual(body);
      expect((await api.patch(path, {})).body).toEqual(body);
    }
    expect((await api.get('/revisions')).body).toEqual(history);
  });

  test("PATCH merges records, replaces arrays, clears with null and converts by the stored plugin's schema", async () => {
    const api = await manager.workspace();
    const { body } = await api.post('/plugins', 'name=acl&config.allow=a&config.allow=b&tags=t');
    const patch = async (change) => (await api.patch(`/plugins/${body.id}`, change)).body;
    expect((await patch('config.hide_groups_header=true')).config).toEqual({
      allow: ['a', 'b'],
      deny: null,
      hide_groups_header: true,
    });
    expect((await patch('config.whitelist=c')).config.allow).toEqual(['c']);
    expect(await patch({ tags: null, config: { hide_groups_header: null } })).toMatchObject({
      tags: null,
      config: { allow: ['c'], hide_groups_header: null },
    });
  });

  test('concurrent writes neither lose an update nor share a name', async () => {
    const api = await manager.workspace();
    const posts = await Promise.all(Array.from({ length: 10 }, () => api.post('/services', 'name=a&host=a')));
    expect(posts.map(({ status }) => status).sort()).toEqual([201, ...Array(9).fill(409)]);
    const changes = { port: 1, retries: 2, read_timeout: 3, write_timeout: 4 };
    await Promise.all(
      Object.entries(changes).map(([name, value]) => api.patch('/services/a', { [name]: value })),
    );
    expect((await api.get('/services/a')).body).toMatchObject(changes);
  });

  test('DELETE cascades, and succeeds when there is nothing to delete', async () => {
    const api = await manager.workspace();
    await api.put('/consumers/jane');
    await api.put('/consumers/jane/acls/staff');
    await api.put('/routes/r', 'paths=/patch');
    await api.post('/routes/r/plugins', 'name=acl&config.allow=staff');
    for (const path of ['/consumers/jane', '/routes/r', '/routes/r'])
      expect((await api.delete(path)).status).toBe(204);
    for (const path of ['/acls', '/plugins'])
      expect((await api.get(path)).body).toEqual({ data: [], next: null });
  });

  test('values that look like other types are stored as they are', async () => {
    const api = await manager.workspace();
    const given = {
      username: '2026-01-02T03:04:05.000Z',
      custom_id: '007',
      created_at: Number.MAX_SAFE_INTEGER,
    };
    await api.post('/consumers', given);
    expect((await api.get(`/consumers/${given.username}`)).body).toMatchObject(given);
    expect((await api.get('/consumers?custom_id=007')).body.data).toMatchObject([given]);
  });

  test('a long name is still unique and found', async () => {
    const api = await manager.workspace();
    const username = 'n'.repeat(5000);
    expect((await api.post('/consumers', { username })).status).toBe(201);
    expect((await api.post('/consumers', { username })).status).toBe(409);
    expect((await api.post('/consumers', { username: `${username}\ud800` })).status).toBe(201);
    expect((await api.get(`/consumers/${username}`)).body.username).toBe(username);
  });
});

describe('relations', () => {
  test('children are reached below their own parent only', async () => {
    const api = await manager.workspace();
    const { body: a } = await api.put('/services/a', 'host=a');
    await api.put('/services/b', 'host=b');
    expect((await api.post('/routes', 'name=r&paths=/children&service.name=a')).body.service).toEqual({
      id: a.id,
    });
    expect((await api.get('/services/a/routes')).body.data).toHaveLength(1);
    expect((await api.get('/services/b/routes')).body.data).toEqual([]);
    expect((await api.get('/services/absent/routes')).status).toBe(404);
    for (const verb of ['get', 'patch', 'delete'])
      expect((await api[verb]('/services/b/routes/r')).status).toBe(404);
    expect((await api.get('/routes/r/service')).body).toEqual(a);
    expect((await api.patch('/routes/r/service', 'port=81')).body).toMatchObject({ id: a.id, port: 81 });
    expect((await api.patch('/routes/r', 'service.id=')).body.service).toBeNull();
    expect((await api.get('/routes/r/service')).status).toBe(404);
  });

  test("a group's name stands for its id only below a consumer", async () => {
    const api = await manager.workspace();
    for (const name of ['jane', 'john']) {
      await api.put(`/consumers/${name}`);
      await api.post(`/consumers/${name}/acls`, 'group=staff');
    }
    const { body } = await api.get('/consumers/john/acls/staff');
    expect((await api.get(`/acls/${body.id}/consumer`)).body.username).toBe('john');
    expect((await api.post('/consumers/john/acls', 'group=staff')).status).toBe(409);
    expect((await api.get('/acls/staff')).status).toBe(404);
    expect((await api.put('/acls/staff', 'consumer.username=jane&group=x')).body.fields).toEqual({
      id: 'expected a valid UUID',
    });
  });
});

describe('lists', () => {
  let api;
  const names = async (query) =>
    (await api.get(`/consumers?${query}`)).body.data.map(({ username }) => username);
  beforeAll(async () => {
    api = await manager.workspace();
    const tagged = { c_1: ['a', 'b'], Bx1: ['a'], 'É%': ['A', 'ab'], a: null, d: ['b'] };
    for (const [username, tags] of Object.entries(tagged))
      await api.post('/consumers', { username, custom_id: `id-${username}`, tags });
    for (const group of ['z', 'y', 'x']) await api.put(`/consumers/a/acls/${group}`);
    await api.put('/consumers/d/acls/w');
  });

  test.each([
    ['/consumers?size=2', ['c_1', 'Bx1', 'É%', 'a', 'd']],
    ['/consumers?size=2&sort_by=name', ['a', 'Bx1', 'c_1', 'd', 'É%']],
    ['/consumers?size=1&sort_desc=true&tags=b', ['d', 'c_1']],
    ['/consumers/a/acls?size=2', ['z', 'y', 'x']],
    ['/acls?size=3&sort_by=name', ['w', 'x', 'y', 'z']],
  ])('next leads through %s', async (path, expected) => {
    const seen = [];
    for (let next = `/${api.name}${path}`; next; ) {
      const { body } = await manager.admin.get(next);
      expect('offset' in body).toBe(body.next !== null);
      seen.push(...body.data.map((entity) => entity.username ?? entity.group));
      next = body.next;
    }
    expect(seen).toEqual(expected);
  });

  test.each([
    ['tags=a', ['c_1', 'Bx1']],
    ['tags=a,b', ['c_1']],
    ['tags=A/b', ['c_1', 'É%', 'd']],
    ['custom_id=id-d', ['d']],
    ['custom_id=', []],
    ['search=bX', ['Bx1']],
    ['search=_1', ['c_1']],
    ['search=%25', ['É%']],
    ['search=é', ['É%']],
  ])('filters by %s', async (query, expected) => expect(await names(query)).toEqual(expected));
});

describe('workspaces', () => {
  test('keep names, ids and references apart', async () => {
    const [one, two] = [await manager.workspace(), await manager.workspace()];
    const { body } = await one.put('/services/a', 'host=one');
    expect((await two.get(`/services/${body.id}`)).status).toBe(404);
    expect((await two.post('/routes', `paths=/&service.id=${body.id}`)).body.code).toBe(4);
    expect((await two.post('/routes', 'paths=/&service.name=a')).body.code).toBe(13);
    expect((await two.put(`/services/${body.id}`, 'host=two')).body.code).toBe(3);
    await two.delete(`/services/${body.id}`);
    expect((await two.put('/services/a', 'host=two')).status).toBe(200);
    expect((await one.get('/services/a')).body).toEqual(body);
  });

  test('no prefix means default', async () => {
    const { body } = await manager.admin.put('/services/routes', 'host=a');
    expect((await manager.admin.get('/default/services/routes')).body).toEqual(body);
  });

  test('can be renamed, and deleted once empty', async () => {
    const { admin } = manager;
    await admin.put('/workspaces/old');
    const { body } = await admin.post('/old/plugins', { name: 'openid-connect', config: { issuer: ISSUER } });
    await admin.patch('/workspaces/old', 'name=new');
    expect((await admin.get('/old/plugins')).status).toBe(404);
    expect((await admin.delete('/workspaces/new')).body.fields).toEqual({ '@referenced_by': 'plugins' });
    await admin.delete(`/new/plugins/${body.id}`);
    expect((await admin.delete('/workspaces/new')).status).toBe(204);
    expect((await admin.get('/workspaces/new')).status).toBe(404);
  });

  test('the default one stays, and paths are not names', async () => {
    const { admin } = manager;
    expect((await admin.delete('/workspaces/default')).status).toBe(400);
    expect((await admin.patch('/workspaces/default', 'name=other')).body.fields.name).toContain(
      'cannot be renamed',
    );
    expect((await admin.post('/workspaces', 'name=default')).status).toBe(409);
    for (const name of [
      'services',
      'status',
      'schemas',
      'revisions',
      'proxies',
      'config',
      'openid-connect',
      'Upstreams',
    ]) {
      expect((await admin.post('/workspaces', { name })).body.fields.name).toContain('reserved');
    }
  });
});

test('/, /status and /schemas describe the node', async () => {
  const api = await manager.workspace();
  await api.post('/plugins', 'name=acl&config.allow=a');
  expect((await api.get('/')).body).toMatchObject({
    version: '1.2.3',
    plugins: { available_on_server: { 'openid-connect': true }, enabled_in_cluster: ['acl'] },
  });
  const status = async () => (await manager.admin.get('/status')).body;
  const { server } = await status();
  expect(await status()).toMatchObject({
    database: { reachable: true },
    server: { total_requests: server.total_requests + 1 },
  });
  expect((await api.get('/plugins/enabled')).body.enabled_plugins).toContain('acl');

  const fieldsAt = async (path) => Object.assign({}, ...(await api.get(path)).body.fields);
  expect(await fieldsAt('/schemas/services')).toMatchObject({
    port: { type: 'integer', default: 80, between: [1, 65535] },
    name: { unique: true },
  });
  const config = Object.assign({}, ...(await fieldsAt('/schemas/plugins/openid-connect')).config.fields);
  expect(config.issuer).toMatchObject({ type: 'string', required: true });
  expect((await api.post('/schemas/plugins/validate', 'name=acl&config.allow=a')).body).toEqual({
    message: 'schema validation successful',
  });
  expect((await api.post('/schemas/services/validate', 'port=1')).body.code).toBe(2);
  expect((await api.get('/plugins')).body.data).toHaveLength(1);
});
