import { decodeProtectedHeader, exportJWK, generateKeyPair } from 'jose';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import {
  Browser,
  basic,
  bearer,
  DEMO_CLIENT,
  eventually,
  fetchTokens,
  request,
  untilServed,
  useStage,
} from './support/index.ts';

vi.setConfig({ testTimeout: 60_000 });

const stage = useStage();
const JOHN = basic('john', 'doe');
const SECRET = `with spaces, a colon: & 100% ${'s'.repeat(64)}`;
const KEY_ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
];
const OWN_KEY_ALGORITHMS = ['PS256', 'ES384', 'EdDSA'];

const AUTHENTICATIONS = [
  ...['client_secret_basic', 'client_secret_post', 'none'].map((method) => ({ method, alg: undefined })),
  ...['HS256', 'HS384', 'HS512'].map((alg) => ({ method: 'client_secret_jwt', alg })),
  ...KEY_ALGORITHMS.map((alg) => ({ method: 'private_key_jwt', alg })),
].map((client) => ({ ...client, id: [client.method, client.alg].filter(Boolean).join('-') }));

let provider;
let holdTokenRequests;
const ownKeys = {};

beforeAll(async () => {
  const jwks_uri = `${stage.gateway.adminUrl}/openid-connect/jwks`;
  // The first call makes the keys, which can take longer than the provider waits.
  await request(jwks_uri);
  const client = (client_id, method, more) => ({
    client_id,
    token_endpoint_auth_method: method,
    grant_types: ['authorization_code', 'implicit', 'refresh_token', 'password'],
    ...(method.startsWith('client_secret') && { client_secret: SECRET }),
    ...more,
  });
  const withOwnKey = async (alg) => {
    const { privateKey, publicKey } = await generateKeyPair(alg, { extractable: true });
    ownKeys[alg] = { ...(await exportJWK(privateKey)), alg, kid: 'own' };
    return client(`own-${alg}`, 'private_key_jwt', {
      jwks: { keys: [{ ...(await exportJWK(publicKey)), kid: 'own' }] },
    });
  };
  provider = await stage.provider({
    intercept: ({ path }) => path === '/token' && holdTokenRequests?.(),
    clients: [
      ...AUTHENTICATIONS.map(({ id, method, alg }) =>
        client(id, method, {
          token_endpoint_auth_signing_alg: alg,
          ...(method === 'private_key_jwt' && { jwks_uri }),
        }),
      ),
      ...(await Promise.all(OWN_KEY_ALGORITHMS.map(withOwnKey))),
      client('rotating', 'private_key_jwt', { jwks_uri }),
      client('signed', 'client_secret_basic', {
        introspection_signed_response_alg: 'RS256',
        userinfo_signed_response_alg: 'RS256',
      }),
    ],
  });
});

async function isActive(token) {
  const headers = basic(DEMO_CLIENT.id, DEMO_CLIENT.secret);
  return (await request(provider.endpoint('introspection'), { headers, form: { token } })).body.active;
}

/** A grant, an introspection and a revocation, for each of which the provider checks the client. */
async function expectAcceptedEverywhere(config) {
  const site = await stage.siteFor(provider, {
    client_secret: null,
    auth_methods: ['password', 'session'],
    introspect_jwt_tokens: true,
    logout_uri_suffix: '/logout',
    logout_revoke: true,
    upstream_refresh_token_header: 'X-Refresh',
    ...config,
  });
  const browser = new Browser();
  const { status, body } = await browser.request(site.url, { headers: JOHN });
  expect(status).toBe(200);
  const tokens = [body.headers.Authorization.slice('Bearer '.length), body.headers['X-Refresh']];
  expect(await Promise.all(tokens.map(isActive))).toEqual([true, true]);
  await browser.request(`${site.url}/logout`, { method: 'POST' });
  expect(await Promise.all(tokens.map(isActive))).toEqual([false, false]);
  // The tokens are cached under the password, and must not be handed out again.
  const again = await site.request({ headers: JOHN });
  expect(await isActive(again.body.headers.Authorization.slice('Bearer '.length))).toBe(true);
}

describe.concurrent('client authentication at oidc-provider', () => {
  it.each(AUTHENTICATIONS)('works with $id', ({ id, method, alg }) =>
    expectAcceptedEverywhere({
      client_id: [id],
      client_auth: [method],
      client_alg: alg && [alg],
      client_secret: method.startsWith('client_secret') ? [SECRET] : null,
    }),
  );

  it.each(OWN_KEY_ALGORITHMS)('works with a client_jwk for %s', (alg) =>
    expectAcceptedEverywhere({
      client_id: [`own-${alg}`],
      client_auth: ['private_key_jwt'],
      client_jwk: [ownKeys[alg]],
    }),
  );

  it.each([
    ['secret', { client_secret: ['wrong'] }],
    ['key', { client_id: ['own-ES384'], client_auth: ['private_key_jwt'], client_alg: ['ES384'] }],
  ])('blames the configuration, not the caller, for a wrong %s', async (_, config) => {
    const site = await stage.siteFor(provider, { auth_methods: ['password'], ...config });
    await site.expectRefusal(site.request({ headers: JOHN }), 500, 'client_rejected');
  });
});

describe.concurrent('signed answers from oidc-provider', () => {
  it.each([
    ['introspection', 'introspection', { introspection_accept: 'application/token-introspection+jwt' }],
    ['userinfo', 'user_info', { userinfo_accept: 'application/jwt' }],
  ])('reads %s as a JWT', async (method, name, accept) => {
    const site = await stage.siteFor(provider, {
      ...accept,
      auth_methods: [method, 'password'],
      client_id: ['signed'],
      client_secret: [SECRET],
      groups_required: ['marketing'],
      [`upstream_${name}_header`]: 'X-Claims',
      [`upstream_${name}_jwt_header`]: 'X-Jwt',
    });
    const { Authorization } = (await site.request({ headers: JOHN })).body.headers;
    const { headers } = (await site.request({ headers: { Authorization } })).body;
    expect(JSON.parse(atob(headers['X-Claims']))).toMatchObject({ sub: 'john', email: 'john@example.com' });
    expect(decodeProtectedHeader(headers['X-Jwt']).alg).toBe('RS256');
    const reason = method === 'userinfo' ? 'token_refused' : 'token_inactive';
    await site.expectRefusal(site.request({ headers: bearer('unknown') }), 401, reason);
  });
});

describe.concurrent('several clients', () => {
  const IDS = ['client_secret_basic', 'client_secret_jwt-HS384', 'private_key_jwt-ES256'];
  const each = (page) => IDS.map((_, index) => `https://app.example/${page}${index + 1}`);
  const CONFIG = {
    client_id: IDS,
    client_secret: [SECRET, SECRET],
    client_auth: ['client_secret_basic', 'client_secret_jwt', 'private_key_jwt'],
    client_alg: ['HS256', 'HS384', 'ES256'],
    client_arg: 'client',
    upstream_headers_claims: ['azp'],
    upstream_headers_names: ['X-Client'],
  };

  it('picks one by id or position, from a header, the query or the body, and else the first', async () => {
    const site = await stage.siteFor(provider, CONFIG);
    const chosen = async (query, { headers, form } = {}) =>
      (await request(site.url + query, { form, headers: { ...JOHN, ...headers } })).body.headers['X-Client'];
    expect(await chosen('', { headers: { Client: '2' } })).toBe(IDS[1]);
    expect(await chosen('', { headers: { 'X-Client': IDS[2] } })).toBe(IDS[2]);
    expect(await chosen('?client=3', { form: { client: '2' } })).toBe(IDS[2]);
    expect(await chosen('?client=3', { headers: { Client: '2' } })).toBe(IDS[1]);
    expect(await chosen('', { form: { client: IDS[1] } })).toBe(IDS[1]);
    for (const query of ['', '?client=0', '?client=4', '?client=nobody'])
      expect(await chosen(query)).toBe(IDS[0]);
  });

  it("keeps a login's client through its callback, session and logout", async () => {
    const site = await stage.siteFor(provider, {
      ...CONFIG,
      logout_uri_suffix: '/logout',
      logout_redirect_uri: each('bye'),
    });
    const browser = new Browser();
    expect((await browser.login(`${site.url}?client=3`)).body.headers['X-Client']).toBe(IDS[2]);
    expect((await browser.request(`${site.url}?client=1`)).body.headers['X-Client']).toBe(IDS[2]);
    const { headers } = await browser.request(`${site.url}/logout`, { method: 'POST' });
    expect(new URL(headers.location).searchParams.get('post_logout_redirect_uri')).toBe(each('bye')[2]);
  });

  it("uses the chosen client's redirects", async () => {
    const site = await stage.siteFor(provider, {
      ...CONFIG,
      groups_required: ['admins'],
      login_action: 'redirect',
      login_methods: ['password'],
      login_tokens: null,
      redirect_uri: each('back'),
      login_redirect_uri: each('in'),
      unauthorized_redirect_uri: each('who'),
      forbidden_redirect_uri: each('no'),
    });
    const location = async (headers) =>
      (await site.request({ headers: { client: '2', ...headers } })).headers.location;
    expect(new URL(await location({})).searchParams.get('redirect_uri')).toBe(each('back')[1]);
    expect(await location(basic('jane', 'doe'))).toBe(each('in')[1]);
    expect(await location(bearer('unknown'))).toBe(each('who')[1]);
    expect(await location(bearer((await fetchTokens(provider)).access_token))).toBe(each('no')[1]);
  });
});

describe('rotating the generated keys', () => {
  it('keeps an assertion that is under way good, and signs the next with a new key', async () => {
    const config = { client_id: ['rotating'], client_auth: ['private_key_jwt'], auth_methods: ['password'] };
    const site = await stage.siteFor(provider, config);
    const release = Promise.withResolvers();
    const earlier = provider.requestsTo('token').length;
    holdTokenRequests = () => release.promise;
    await site.configure({ timeout: 60_000 });
    const underWay = site.request({ headers: JOHN });
    await eventually(() => provider.requestsTo('token').length > earlier);
    expect((await stage.gateway.admin.delete('/openid-connect/jwks')).status).toBe(204);
    await untilServed(stage.gateway);
    release.resolve();
    expect((await underWay).status).toBe(200);

    expect((await site.request({ headers: basic('jane', 'doe') })).status).toBe(200);
    const assertions = provider
      .requestsTo('token')
      .slice(earlier)
      .map(({ body }) => body.client_assertion);
    expect(new Set(assertions.map((assertion) => decodeProtectedHeader(assertion).kid)).size).toBe(2);
  });
});
