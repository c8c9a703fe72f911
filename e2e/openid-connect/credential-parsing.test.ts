import fc from 'fast-check';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { Browser, basic, bearer, DEMO_CLIENT, fetchTokens, request, useStage } from './support/index.ts';

vi.setConfig({ testTimeout: 90_000 });

const stage = useStage();
const RUNS = { seed: 20_240_607, numRuns: 300 };

let site;
let good;
let workers;

beforeAll(async () => {
  const provider = await stage.provider();
  site = await stage.siteFor(provider, {
    client_id: [DEMO_CLIENT.id, DEMO_CLIENT.id],
    client_secret: [DEMO_CLIENT.secret, DEMO_CLIENT.secret],
    bearer_token_param_type: ['header', 'query', 'body', 'cookie'],
    bearer_token_cookie_name: 'token',
    refresh_token_param_name: 'refresh_token',
    id_token_param_name: 'id_token',
    response_mode: 'form_post',
    preserve_query_args: true,
    authorization_query_args_client: ['username'],
    display_errors: true,
  });
  const browser = new Browser();
  const { location } = (await browser.request(site.url)).headers;
  await browser.login(site.url);
  const { access_token, refresh_token } = await fetchTokens(provider);
  good = [
    access_token,
    browser.cookies.get('session').value,
    refresh_token,
    new URL(location).searchParams.get('state'),
  ];
  workers = stage.gateway.pids().workers;
});

const base64 = (value) => Buffer.from(value).toString('base64url');
const anyText = fc.string({ unit: 'binary', maxLength: 30 });
const headerText = fc
  .uint8Array({ min: 0x20, maxLength: 60 })
  .map((bytes) => Buffer.from(bytes).toString('latin1').replaceAll('\x7f', '\t'));

/** A real credential, cut short or with one character changed. Its last one has spare bits, and is left alone. */
const damaged = fc
  .tuple(fc.nat(3), fc.nat(), fc.constantFrom('A', '.', '=', '%', ' ', null))
  .map(([which, place, put]) => {
    const text = good[which];
    const at = 2 + (place % (text.length - 3));
    return text.slice(0, at) + (put === null ? '' : (text[at] === put ? 'B' : put) + text.slice(at + 1));
  });

const members = (names, values) =>
  fc.dictionary(
    fc.constantFrom(...names),
    fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom(...values)),
  );

/** Claims are taken from a real token, so that only the header and the signature stand in the way. */
const madeUpJwt = fc
  .tuple(
    members(
      ['alg', 'kid', 'typ', 'crit', 'b64', 'jwk'],
      ['none', 'HS256', 'RS256', 'ES256', { toString: 1 }],
    ),
    fc.constantFrom('none', 'HS256', 'RS256', 'EdDSA'),
    fc.option(members(['iss', 'exp', 'sub', 'events', '__proto__'], [1e308, -1, { toString: 1 }]), {
      freq: 2,
    }),
    fc.oneof(fc.constant(''), anyText.map(base64)),
  )
  .map(([header, alg, claims, signature]) =>
    [
      base64(JSON.stringify({ alg, ...header })),
      claims ? base64(JSON.stringify(claims)) : good[0].split('.')[1],
      signature,
    ].join('.'),
  );

const ODD = [
  '',
  '..',
  '1.',
  '99.x',
  '-1.x',
  '0',
  '2',
  'gh1.',
  '%',
  '%00',
  '%ff',
  '__proto__',
  'john',
  'x'.repeat(9000),
];
const headerValue = fc.oneof(headerText, damaged, madeUpJwt, fc.constantFrom(...ODD));
const value = fc.oneof(headerValue, anyText);

const NAMES = [
  'access_token',
  'refresh_token',
  'id_token',
  'client_id',
  'state',
  'code',
  'error',
  'access_token[]',
  '__proto__',
];
const fields = fc.oneof(
  fc.array(fc.tuple(fc.constantFrom(...NAMES), value), { maxLength: 3 }),
  fc
    .tuple(fc.constantFrom(['username', 'password'], ['client_id', 'client_secret']), value, value)
    .map(([names, first, second]) => [
      [names[0], first],
      [names[1], second],
    ]),
);

const encoded = fields.map((pairs) => new URLSearchParams(pairs).toString());
const unencoded = fields.map((pairs) => pairs.map((pair) => pair.join('=')).join('&'));
const jsonText = fc.oneof(
  fields.map((pairs) => JSON.stringify(Object.fromEntries(pairs))),
  members([...NAMES, 'username', 'password'], ['\ud800', 'john']).map((object) => JSON.stringify(object)),
  fc.constantFrom('null', '[]', '['.repeat(30_000)),
);
const multipart = fields.map(
  (pairs) =>
    `${pairs.map(([name, text]) => `--edge\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${text}\r\n`).join('')}--edge--`,
);
const bodyOf = (type, text) =>
  fc.tuple(text, fc.option(fc.nat(200), { freq: 2 })).map(([whole, cut]) => ({
    headers: { 'content-type': type },
    body: Buffer.from(whole).subarray(0, cut ?? undefined),
  }));

const INPUTS = {
  Authorization: fc
    .oneof(
      fc
        .tuple(fc.constantFrom('Bearer ', 'bearer  ', 'Bearer', 'Basic ', 'DPoP ', ''), headerValue)
        .map((parts) => parts.join('')),
      fc.tuple(value, value).map(([name, secret]) => basic(name, secret).authorization),
    )
    .map((authorization) => ({ headers: { authorization } })),
  Cookie: fc
    .array(
      fc.tuple(
        fc.constantFrom('session', 'session_2', 'token', 'authorization', '', '__proto__'),
        headerValue,
      ),
      { maxLength: 4 },
    )
    .map((pairs) => ({ headers: { cookie: pairs.map((pair) => pair.join('=')).join('; ') } })),
  query: fc
    .oneof(
      encoded,
      unencoded.map((text) => text.replace(/[^\x21-\x7e]|#/g, '%')),
    )
    .map((query) => ({ query })),
  body: fc.oneof(
    bodyOf('application/x-www-form-urlencoded', fc.oneof(encoded, unencoded)),
    bodyOf('application/json', jsonText),
    bodyOf('multipart/form-data; boundary=edge', multipart),
    headerText.chain((boundary) => bodyOf(`multipart/form-data; boundary=${boundary}`, multipart)),
  ),
};

describe('made-up and damaged credentials', () => {
  it.each(Object.keys(INPUTS))('in the %s never get in or cause an error', async (place) => {
    const earlier = site.calls().length;
    const statuses = [];
    const accept = fc.constantFrom('application/json', 'text/html');
    const refused = fc.asyncProperty(INPUTS[place], accept, async ({ query = '', headers, body }, accept) => {
      const { status, text } = await request(`${site.url}?${query}`, {
        headers: { accept, ...headers },
        body,
      });
      statuses.push(status);
      expect([302, 400, 401], text).toContain(status);
      expect(site.calls()).toHaveLength(earlier);
    });
    await fc.assert(refused, RUNS);
    // A 400 comes from the HTTP parser, and shows nothing about the plugin.
    expect(statuses.filter((status) => status !== 400).length).toBeGreaterThan(RUNS.numRuns * 0.9);
  });

  it('leave the same workers serving the undamaged ones', async () => {
    for (const headers of [bearer(good[0]), { cookie: `session=${good[1]}` }, { 'refresh-token': good[2] }]) {
      expect((await site.request({ headers })).status).toBe(200);
    }
    expect(workers).toHaveLength(1);
    expect(stage.gateway.pids().workers).toEqual(workers);
  });
});
