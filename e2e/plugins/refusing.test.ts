import { describe, expect, it } from 'vitest';
import { useProxy } from '../proxy/support/proxy.ts';

const BALANCER = '127.0.0.9';
const proxy = useProxy({ env: { GATEHOUSE_TRUSTED_IPS: BALANCER } });

async function siteWith(name, config) {
  const site = await proxy.publish();
  await site.addPlugin(name, config);
  return site;
}

describe.concurrent('ip-restriction', () => {
  it('passes what is allowed and not denied', async () => {
    const { send } = await siteWith('ip-restriction', { allow: ['127.0.1.0/24'], deny: ['127.0.1.7'] });
    expect((await send('/', { localAddress: '127.0.1.6' })).status).toBe(200);
    await proxy.expectRefusal(send('/', { localAddress: '127.0.1.7' }), 403, 'ip_denied');
    const { body } = await proxy.expectRefusal(send(), 403, 'ip_not_allowed');
    expect(body).toEqual({ message: 'Your IP address is not allowed' });
  });

  it('believes only a trusted balancer about the address', async () => {
    const { send } = await siteWith('ip-restriction', { whitelist: ['2001:db8::/32'] });
    const headers = { 'x-real-ip': '2001:db8::1', 'x-forwarded-for': '2001:db8::1' };
    expect((await send('/', { headers, localAddress: BALANCER })).status).toBe(200);
    await proxy.expectRefusal(send('/', { headers }), 403, 'ip_not_allowed');
  });

  it('denies an IPv4 address in its IPv6 spelling too, with its own status and message', async () => {
    const { send } = await siteWith('ip-restriction', {
      deny: ['192.0.2.0/24'],
      status: 404,
      message: 'Nothing here',
    });
    const call = (ip) => send('/', { headers: { 'x-real-ip': ip }, localAddress: BALANCER });
    expect((await proxy.expectRefusal(call('::ffff:192.0.2.1'), 404, 'ip_denied')).body.message).toBe(
      'Nothing here',
    );
    expect((await call('198.51.100.1')).status).toBe(200);
  });
});

describe.concurrent('request-termination', () => {
  it.each([
    [{}, 503, 'application/json; charset=utf-8', '{"message":"Service unavailable"}'],
    [{ status_code: 401 }, 401, 'application/json; charset=utf-8', '{"message":"Unauthorized"}'],
    [
      { status_code: 403, message: 'So long' },
      403,
      'application/json; charset=utf-8',
      '{"message":"So long"}',
    ],
    [{ status_code: 200, body: '<p>Später', content_type: 'text/html' }, 200, 'text/html', '<p>Später'],
  ])('answers by %j', async (config, status, type, text) => {
    const reply = await proxy.expectRefusal(
      (await siteWith('request-termination', config)).send(),
      status,
      'terminated',
    );
    expect([reply.headers['content-type'], reply.text]).toEqual([type, text]);
  });

  it('echoes a request that has the trigger, and passes the others', async () => {
    const { send, route } = await siteWith('request-termination', { trigger: 'debug', echo: true });
    expect((await send()).status).toBe(200);
    await proxy.expectRefusal(send('/', { headers: { debug: '1' } }), 503, 'terminated');
    expect((await send('/a?debug', { body: 'hello' })).body).toMatchObject({
      request: { method: 'POST', path: '/a', query: { debug: '' }, raw_body: 'hello' },
      matched_route: { id: route.id },
    });
  });

  it('shuts out one consumer', async () => {
    const { send, addPlugin } = await siteWith('key-auth', {});
    const [banned, other] = [await proxy.keyHolder(), await proxy.keyHolder()];
    await addPlugin('request-termination', {}, { consumer: { id: banned.consumer.id } });
    await proxy.expectRefusal(send('/', banned), 503, 'terminated');
    expect((await send('/', other)).status).toBe(200);
  });
});

it.concurrent.each([
  ['ip-restriction', {}, 'at least one of'],
  ['ip-restriction', { allow: ['10.0.0.0/33'] }, 'invalid ip or cidr range'],
  ['request-termination', { message: 'a', body: 'b' }, 'cannot be used with a body'],
  ['request-termination', { echo: true, body: 'b' }, 'cannot be used with a body'],
  ['request-termination', { content_type: 'text/html' }, 'requires a body'],
])('%s is not saved with %j', async (name, config, cause) => {
  expect(await proxy.complaint('/plugins', { name, config })).toMatch(new RegExp(`^400 .*${cause}`));
});
