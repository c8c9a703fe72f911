import { describe, expect, it } from 'vitest';
import { useProxy } from '../proxy/support/proxy.ts';

const proxy = useProxy();

async function setUp(config = {}) {
  const site = await proxy.publish();
  await site.addPlugin('key-auth', config);
  return { ...site, ...(await proxy.keyHolder()) };
}

describe.concurrent('key-auth', () => {
  it('names the consumer of a key in a header or the query, until the key is deleted', async () => {
    const { send, key, headers, consumer, credential } = await setUp();
    expect((await send('/', { headers })).body.headers).toMatchObject({
      'X-Consumer-Username': consumer.username,
      'X-Credential-Identifier': credential.id,
      Apikey: key,
    });
    expect((await send(`/?apikey=${key}`)).status).toBe(200);
    expect((await proxy.gateway.admin.get(`/key-auths/${key}/consumer`)).body.id).toBe(consumer.id);
    await proxy.gateway.admin.delete(`/consumers/${consumer.id}/key-auth/${key}`);
    await proxy.expectRefusal(send('/', { headers }), 401, 'key_unknown');
    expect(proxy.gateway.output()).not.toContain(key);
    expect((await proxy.gateway.admin.get('/revisions')).text).not.toContain(key);
  });

  it("refuses in Kong's words", async () => {
    const { send, key } = await setUp();
    const missing = await proxy.expectRefusal(
      send('/', { form: { apikey: key } }),
      401,
      'credentials_missing',
    );
    expect([missing.body.message, missing.headers['www-authenticate']]).toEqual([
      'No API key found in request',
      'Key realm="kong"',
    ]);
    expect((await send('/?apikey=wrong')).body.message).toBe('Invalid authentication credentials');
    const twice = await proxy.expectRefusal(send(`/?apikey=${key}&apikey=${key}`), 401, 'key_repeated');
    expect(twice.body.message).toBe('Duplicate API key found');
    await proxy.expectRefusal(send('/', { headers: { apikey: [key, key] } }), 401, 'key_repeated');
  });

  it('looks only under its names and in its places', async () => {
    const { send, key, headers } = await setUp({
      key_names: ['first', 'X-Key'],
      key_in_query: false,
      realm: 'shop',
    });
    expect((await send('/', { headers: { 'x-key': key } })).status).toBe(200);
    const refused = await proxy.expectRefusal(
      send(`/?first=${key}`, { headers }),
      401,
      'credentials_missing',
    );
    expect(refused.headers['www-authenticate']).toBe('Key realm="shop"');
    const other = await setUp({ key_in_header: false, key_in_body: true });
    await proxy.expectRefusal(other.send('/', { headers }), 401, 'credentials_missing');
    expect((await other.send('/', { json: { apikey: key } })).status).toBe(200);
  });

  it('hides the key wherever it came', async () => {
    const { send, key, headers } = await setUp({ hide_credentials: true, key_in_body: true });
    const replies = await Promise.all([
      send(`/?kept=1&apikey=${key}`, { headers }),
      send('/', { form: { kept: '1', apikey: key } }),
      send('/', { headers, json: { apikey: key, kept: 1 } }),
    ]);
    for (const { status, text } of replies) {
      expect([status, text.includes(key), text.includes('kept')]).toEqual([200, false, true]);
    }
  });

  it('lets OPTIONS pass only when told to', async () => {
    await proxy.expectRefusal((await setUp()).send('/', { method: 'OPTIONS' }), 401, 'credentials_missing');
    const { send } = await setUp({ run_on_preflight: false });
    expect([(await send('/', { method: 'OPTIONS' })).status, (await send()).status]).toEqual([200, 401]);
  });

  it('falls back to the anonymous consumer', async () => {
    const guest = await proxy.keyHolder();
    const { send, headers } = await setUp({ anonymous: guest.consumer.username });
    expect((await send('/?apikey=wrong')).body.headers).toMatchObject({
      'X-Consumer-Id': guest.consumer.id,
      'X-Anonymous-Consumer': 'true',
    });
    expect((await send('/', { headers })).body.headers['X-Anonymous-Consumer']).toBeUndefined();
  });

  it("refuses a key past its ttl, and another workspace's", async () => {
    const { send } = await setUp();
    const created_at = Math.floor(Date.now() / 1000) - 100;
    expect((await send('/', await proxy.keyHolder({ created_at, ttl: 3600 }))).status).toBe(200);
    await proxy.expectRefusal(send('/', await proxy.keyHolder({ created_at, ttl: 99 })), 401, 'key_expired');
    const { admin } = proxy.gateway;
    await admin.create('/workspaces', { name: 'other' });
    await admin.create('/other/consumers', { username: 'outsider' });
    const { key } = await admin.create('/other/consumers/outsider/key-auth', {});
    await proxy.expectRefusal(send(`/?apikey=${key}`), 401, 'key_unknown');
  });

  it('is not saved with nowhere to look, nor a key twice', async () => {
    const config = { key_in_header: false, key_in_query: false };
    expect(await proxy.complaint('/plugins', { name: 'key-auth', config })).toMatch(/^400 .*must be true/);
    const { key, consumer } = await proxy.keyHolder();
    expect(await proxy.complaint('/key-auths', { key, consumer: { id: consumer.id } })).toMatch(/^409/);
  });
});
