import { decodeJwt } from 'jose';
import { type Case, UNSET } from '../support/case.ts';
import { fromBase64Json } from '../support/readers.ts';

const asIs = (text: string) => text;
const keyOf = (text: string) => `${fromBase64Json(text).kty} ${fromBase64Json(text).kid}`;

/** How to read each header, and what it must hold. */
const CONTENTS = {
  access_token: [asIs, '<access_token>'],
  access_token_jwk: [keyOf, 'EC <kid>'],
  id_token: [asIs, '<id_token>'],
  id_token_jwk: [keyOf, 'EC <kid>'],
  refresh_token: [asIs, '<refresh_token>'],
  user_info: [fromBase64Json, { sub: 'john', from: 'userinfo' }],
  user_info_jwt: [decodeJwt, { sub: 'john', from: 'userinfo' }],
  introspection: [fromBase64Json, { active: true, from: 'introspect' }],
  introspection_jwt: [decodeJwt, { active: true, from: 'introspect' }],
  session_id: [(text) => /^[\w-]{22}$/.test(text), true],
};

const HEADERS_OF = {
  upstream: ({ body }) => new Headers(body.headers),
  downstream: ({ headers }) => new Headers(headers),
};

/** The two headers that rows name, of which the session must bring the same as the grant that began it. */
const observeHeaders =
  (direction: string, read) =>
  async ({ signIn, resume }) => {
    const [first, later] = [await signIn(), await resume()].map(HEADERS_OF[direction]);
    const present = ['x-one', 'x-two'].filter((name) => first.has(name) || later.has(name));
    return Object.fromEntries(
      present.map((name) => [name, first.get(name) === later.get(name) ? read(first.get(name)) : 'changed']),
    );
  };

function prepare({ realm }) {
  realm.claims.access = { team: 'blue', level: 3 };
  realm.claims.id = { email: 'john@example.com' };
  realm.script.userinfo = async () => ({ body: await realm.sign({ sub: 'john', from: 'userinfo' }) });
  realm.script.introspect = async () => ({ body: await realm.sign({ active: true, from: 'introspect' }) });
}

/** With one key for both tokens, the two key headers could be swapped unnoticed. */
const keyOfOneToken = (direction: string, token: 'access' | 'id'): Case => ({
  parameter: `${direction}_${token}_token_jwk_header`,
  aspect: 'when a secret signed the other token',
  prepare({ realm }) {
    realm.signing = { access: 'secret', id: 'secret', [token]: 'published' };
  },
  base: { enable_hs_signatures: true },
  observe: observeHeaders(direction, keyOf),
  rows: [
    [UNSET, {}],
    ['X-One', { 'x-one': 'EC <kid>' }],
  ],
});

const casesFor = (direction: string): Case[] => [
  ...Object.entries(CONTENTS).map(([what, [read, content]]) => ({
    parameter: `${direction}_${what}_header`,
    prepare,
    observe: observeHeaders(direction, read),
    rows: [
      ['X-One', { 'x-one': content }],
      ['x_two', { 'x-two': content }],
    ],
  })),
  keyOfOneToken(direction, 'access'),
  keyOfOneToken(direction, 'id'),
  {
    parameter: `${direction}_access_token_header`,
    aspect: 'as Authorization',
    observe: async ({ signIn }) => HEADERS_OF[direction](await signIn()).get('authorization'),
    rows: [
      [UNSET, direction === 'upstream' ? 'Bearer <access_token>' : null],
      ['authorization:bearer', 'Bearer <access_token>'],
      [null, null],
    ],
  },
  {
    parameter: `${direction}_headers_claims`,
    prepare,
    base: { [`${direction}_headers_names`]: ['X-One', 'X-Two'] },
    observe: observeHeaders(direction, asIs),
    rows: [
      [['team', 'email'], { 'x-one': 'blue', 'x-two': 'john@example.com' }],
      [['absent', 'level'], { 'x-two': '3' }],
    ],
  },
  {
    parameter: `${direction}_headers_names`,
    prepare,
    base: { [`${direction}_headers_claims`]: ['team'] },
    observe: observeHeaders(direction, asIs),
    rows: [
      [['X-One'], { 'x-one': 'blue' }],
      [['x_two'], { 'x-two': 'blue' }],
    ],
  },
];

export const cases: Case[] = Object.keys(HEADERS_OF).flatMap(casesFor);
