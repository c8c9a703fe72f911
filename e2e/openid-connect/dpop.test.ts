import { beforeAll, describe, expect, it } from 'vitest';
import { dpopKey } from './support/dpop.ts';
import { basic, bearer, DEMO_CLIENT, now, request, useStage } from './support/index.ts';

const stage = useStage({ workers: 2 });
const STRICT = { auth_methods: ['bearer', 'session'], proof_of_possession_dpop: 'strict' };
const OPTIONAL = { ...STRICT, proof_of_possession_dpop: 'optional' };

let provider;
let key;
let token;
beforeAll(async () => {
  [provider, key] = await Promise.all([stage.provider(), dpopKey()]);
  const url = provider.endpoint('token');
  const headers = {
    ...basic(DEMO_CLIENT.id, DEMO_CLIENT.secret),
    dpop: await key.proof({ htm: 'POST', htu: url }),
  };
  const { body } = await request(url, { headers, form: { grant_type: 'client_credentials' } });
  expect(body.token_type).toBe('DPoP');
  token = body.access_token;
});

describe.concurrent('DPoP (RFC 9449) with a token from oidc-provider', () => {
  it.each(['bearer', 'introspection'])(
    'passes it with a proof, by %s, and starts no session',
    async (method) => {
      const site = await stage.siteFor(provider, { ...STRICT, auth_methods: [method, 'session'] });
      const reply = await request(`${site.url}/a%7Eb?page=2`, {
        headers: await key.headers(token, `${site.url}/a~b`),
      });
      expect(reply.body.headers.Authorization).toBe(`Bearer ${token}`);
      expect([reply.body.headers.Dpop, reply.headers['set-cookie']]).toEqual([undefined, undefined]);
      await site.expectRefusal(site.request({ headers: bearer(token) }), 401, 'proof_missing');
    },
  );

  it('accepts a proof once, over all workers', async () => {
    const site = await stage.siteFor(provider, STRICT);
    const headers = await key.headers(token, site.url);
    const replies = await Promise.all(Array.from({ length: 8 }, () => site.request({ headers })));
    expect(site.calls()).toHaveLength(1);
    for (const reply of replies.filter(({ status }) => status !== 200))
      await site.expectRefusal(reply, 401, 'dpop_proof_replayed');
  });

  it.each([
    ['another method', () => [{ htm: 'POST' }]],
    ['another URL', (url) => [{ htu: `${url}/other` }]],
    ['another host', (url) => [{ htu: url.replace('127.0.0.1', 'other.test') }]],
    ['another token', () => [{ ath: 'other' }]],
    ['no token hash', () => [{ ath: undefined }]],
    ['no jti', () => [{ jti: undefined }]],
    ['an old iat', () => [{ iat: now() - 301 }]],
    ['a future iat', () => [{ iat: now() + 3600 }]],
    ['another type', () => [{}, { typ: 'JWT' }]],
    ['no key', () => [{}, { jwk: undefined }]],
    ['its private key', () => [{}, { jwk: key.privateJwk }]],
  ])('refuses a proof with %s', async (_, changes) => {
    const site = await stage.siteFor(provider, STRICT);
    const reply = await site.request({ headers: await key.headers(token, site.url, ...changes(site.url)) });
    await site.expectRefusal(reply, 401, 'dpop_proof_invalid');
    expect(reply.headers['www-authenticate']).toMatch(
      /^DPoP realm="127.0.0.1", error="invalid_dpop_proof", algs="RS256 /,
    );
  });

  it('refuses no proof, two proofs, a broken signature and the proof of another key', async () => {
    const site = await stage.siteFor(provider, STRICT);
    const { authorization, dpop } = await key.headers(token, site.url);
    for (const proofs of [[], [dpop, dpop], [`${dpop.slice(0, -6)}AAAAAA`]]) {
      await site.expectRefusal(
        site.request({ headers: { authorization, dpop: proofs } }),
        401,
        'dpop_proof_invalid',
      );
    }
    await site.expectRefusal(
      site.request({ headers: await (await dpopKey()).headers(token, site.url) }),
      401,
      'dpop_key_mismatch',
    );
  });

  it('hands out a nonce that every worker then accepts', async () => {
    const site = await stage.siteFor(provider, { ...STRICT, dpop_use_nonce: true });
    const call = async (nonce) => site.request({ headers: await key.headers(token, site.url, { nonce }) });
    const refused = await call(undefined);
    await site.expectRefusal(refused, 401, 'dpop_nonce_required');
    expect(refused.headers['www-authenticate']).toContain('error="use_dpop_nonce"');
    await site.expectRefusal(call('made up'), 401, 'dpop_nonce_required');
    for (const _ of [1, 2, 3, 4]) expect((await call(refused.headers['dpop-nonce'])).status).toBe(200);
  });

  it.each(['off', 'optional'])(
    'never takes it as a bearer token, with the setting %s',
    async (proof_of_possession_dpop) => {
      const site = await stage.siteFor(provider, { ...STRICT, proof_of_possession_dpop });
      await site.expectRefusal(site.request({ headers: bearer(token) }), 401, 'proof_missing');
      await site.expectRefusal(request(`${site.url}?access_token=${token}`), 401, 'proof_missing');
    },
  );

  it('lets an unbound token in only as a bearer token, and only when optional', async () => {
    const [optional, strict] = [
      await stage.siteFor(provider, OPTIONAL),
      await stage.siteFor(provider, STRICT),
    ];
    const unbound = await provider.signToken();
    const passed = await optional.request({ headers: bearer(unbound) });
    expect(passed.status).toBe(200);
    await optional.expectRefusal(
      optional.request({ headers: await key.headers(unbound, optional.url) }),
      401,
      'token_not_bound',
    );
    await strict.expectRefusal(strict.request({ headers: bearer(unbound) }), 401, 'token_not_bound');
    const cookie = passed.headers['set-cookie'][0].split(';')[0];
    await strict.expectRefusal(strict.request({ headers: { cookie } }), 401, 'credentials_missing');
    expect((await optional.request()).headers['www-authenticate']).toMatch(
      /^Bearer realm="127.0.0.1", DPoP realm="127.0.0.1", algs=/,
    );
  });

  it('is not saved as strict beside a method that would get round it', async () => {
    await expect(
      stage.siteFor(provider, { ...STRICT, auth_methods: ['bearer', 'password'] }),
    ).rejects.toThrow(/would get round/);
  });
});
