import { describe, expect, it } from 'vitest';
import { useProxy } from '../proxy/support/proxy.ts';

const proxy = useProxy();
const origin = 'https://app.test';
const ASKING = {
  origin,
  'access-control-request-method': 'PUT',
  'access-control-request-headers': 'x-asked',
};

/** The CORS headers, without their common prefix. */
const grantsOf = ({ headers }) =>
  Object.fromEntries(
    Object.entries(headers).flatMap(([name, value]) =>
      /^access-control-|^vary$/.test(name) ? [[name.replace('access-control-', ''), value]] : [],
    ),
  );

async function setUp(config = {}, handler = (_, response) => response.end('from the service')) {
  const site = await proxy.publish({ url: (await proxy.httpService(handler)).url });
  await site.addPlugin('cors', config);
  return {
    ...site,
    preflight: (more = {}) => site.send('/', { method: 'OPTIONS', headers: { ...ASKING, ...more } }),
    from: async (page) => grantsOf(await site.send('/', { headers: page ? { origin: page } : {} })),
  };
}

describe.concurrent('cors', () => {
  it('allows everything by default, and answers preflights itself', async () => {
    const { preflight, from, send } = await setUp();
    const reply = await preflight();
    expect([reply.status, reply.text]).toEqual([200, '']);
    expect(grantsOf(reply)).toEqual({
      'allow-origin': '*',
      'allow-headers': 'x-asked',
      'allow-methods': 'GET,HEAD,PUT,PATCH,POST,DELETE,OPTIONS,TRACE,CONNECT',
    });
    expect([await from(origin), await from(undefined)]).toEqual([
      { 'allow-origin': '*' },
      { 'allow-origin': '*' },
    ]);
    expect((await send('/', { method: 'OPTIONS', headers: { origin } })).text).toBe('from the service');
  });

  it('sends what is configured', async () => {
    const { preflight, from } = await setUp({
      methods: ['GET', 'PUT'],
      headers: ['X-One', 'X-Two'],
      exposed_headers: ['X-Shown'],
      max_age: 600,
      credentials: true,
      private_network: true,
    });
    const common = { 'allow-origin': origin, 'allow-credentials': 'true', vary: 'Origin' };
    expect(grantsOf(await preflight({ 'access-control-request-private-network': 'true' }))).toEqual({
      ...common,
      'allow-methods': 'GET,PUT',
      'allow-headers': 'X-One,X-Two',
      'max-age': '600',
      'allow-private-network': 'true',
    });
    expect(await from(origin)).toEqual({ ...common, 'expose-headers': 'X-Shown' });
  });

  it('matches whole origins, written out or as a regex', async () => {
    const { from, preflight } = await setUp({
      origins: ['https://App.test:443/', 'bare.test', 'https://\\w+\\.team\\.test|x'],
    });
    for (const page of [origin, 'http://bare.test', 'https://a.team.test']) {
      expect(await from(page)).toEqual({ 'allow-origin': page, vary: 'Origin' });
    }
    for (const page of [
      'http://app.test',
      'https://appxtest',
      'https://app.test:8443',
      'https://a.team.test.other.test',
      'null',
    ]) {
      expect(await from(page)).toEqual({ vary: 'Origin' });
    }
    const refused = await preflight({ origin: 'https://other.test' });
    expect([grantsOf(refused), (await proxy.logOf(refused)).reason]).toEqual([
      { vary: 'Origin' },
      'origin_not_allowed',
    ]);
  });

  it("outranks the service's own grants, and adds to its Vary", async () => {
    const theirs = {
      'Access-Control-Allow-Origin': '*',
      'Access-Control-Allow-Credentials': 'true',
      Vary: 'Accept',
    };
    const { from } = await setUp({ origins: [origin] }, (_, response) =>
      response.writeHead(200, theirs).end(),
    );
    expect(await from('https://other.test')).toEqual({ vary: 'Accept, Origin' });
    expect(await from(undefined)).toEqual({ 'allow-origin': origin, vary: 'Accept, Origin' });
  });

  it('can leave preflights to the service, and requests without an Origin alone', async () => {
    const { preflight, from } = await setUp({ preflight_continue: true, allow_origin_absent: false });
    const reply = await preflight();
    expect([reply.text, grantsOf(reply), await from(undefined)]).toEqual([
      'from the service',
      {},
      { vary: 'Origin' },
    ]);
  });

  it("lets a page read other plugins' refusals, and the gateway's errors", async () => {
    const { preflight, send, addPlugin } = await setUp({ origins: [origin] }, (_, response) =>
      response.destroy(),
    );
    await addPlugin('key-auth');
    expect((await preflight()).status).toBe(200);
    const { headers } = await proxy.keyHolder();
    const replies = [
      await send('/', { headers: { origin } }),
      await send('/', { headers: { origin, ...headers } }),
    ];
    expect(replies.map((reply) => [reply.status, grantsOf(reply)['allow-origin']])).toEqual([
      [401, origin],
      [502, origin],
    ]);
  });

  it.each(['https://*.app.test', '*.app.test', '(open'])('is not saved with the origin %s', async (entry) => {
    expect(await proxy.complaint('/plugins', { name: 'cors', config: { origins: [entry] } })).toMatch(
      /^400 .*neither an origin nor a regex/,
    );
  });
});
