import { basic, bearer } from '../../support/index.ts';
import { type Case, UNSET } from '../support/case.ts';
import { JOHN } from '../support/scene.ts';

/** The places from which a credential is taken. `credential` gives it as headers and as parameters. */
const placesAccepting = (credential) => async (scene) => {
  const accepted = [];
  for (const place of ['header', 'query', 'body']) {
    const [headers, fields] = await credential(scene.realm);
    const options = {
      header: { headers },
      query: { suffix: `?${new URLSearchParams(fields)}` },
      body: { form: fields },
    };
    if ((await scene.outcome(scene.call(options[place]))) === 'served') accepted.push(place);
  }
  return accepted;
};

const PLACE_ROWS: Case['rows'] = [
  [UNSET, ['header', 'query', 'body']],
  [['header'], ['header']],
  [['query'], ['query']],
  [['body'], ['body']],
];

const ID_TOKEN_UPSTREAM = { upstream_id_token_header: 'X-Id' };

export const cases: Case[] = [
  {
    parameter: 'bearer_token_param_type',
    observe: placesAccepting(async (realm) => {
      const token = await realm.accessToken();
      return [bearer(token), { access_token: token }];
    }),
    rows: PLACE_ROWS,
  },
  {
    parameter: 'bearer_token_param_type',
    aspect: 'cookie',
    base: { bearer_token_cookie_name: 'token' },
    observe: async ({ realm, call, outcome }) =>
      outcome(call({ headers: { cookie: `token=${await realm.accessToken()}` } })),
    rows: [
      [UNSET, '401 credentials_missing'],
      [['cookie'], 'served'],
    ],
  },
  {
    parameter: 'bearer_token_cookie_name',
    base: { bearer_token_param_type: ['cookie'] },
    observe: async ({ realm, call, outcome }) =>
      outcome(call({ headers: { cookie: `token=${await realm.accessToken()}` } })),
    rows: [
      ['token', 'served'],
      ['other', '401 credentials_missing'],
    ],
  },
  {
    parameter: 'introspect_jwt_tokens',
    async observe({ realm, callAs, callWith, outcome }) {
      const revoked = await realm.accessToken();
      realm.liveTokens.delete(revoked);
      return [await outcome(callAs()), await outcome(callWith(revoked))];
    },
    rows: [
      [UNSET, ['served', 'served']],
      [true, ['served', '401 token_inactive']],
    ],
  },
  {
    parameter: 'client_credentials_param_type',
    base: { auth_methods: ['client_credentials'] },
    observe: placesAccepting(() => [basic('robot', 'key'), { client_id: 'robot', client_secret: 'key' }]),
    rows: PLACE_ROWS,
  },
  {
    parameter: 'password_param_type',
    base: { auth_methods: ['password'] },
    observe: placesAccepting(() => [JOHN, { username: 'john', password: 'doe' }]),
    rows: PLACE_ROWS,
  },
  {
    parameter: 'refresh_token_param_type',
    base: { refresh_token_param_name: 'refresh_token' },
    observe: placesAccepting((realm) => {
      const token = realm.refreshToken();
      return [{ 'Refresh-Token': token }, { refresh_token: token }];
    }),
    rows: PLACE_ROWS,
  },
  {
    parameter: 'refresh_token_param_name',
    observe: ({ realm, call, outcome }) => outcome(call({ form: { renewal: realm.refreshToken() } })),
    rows: [
      [UNSET, '401 credentials_missing'],
      ['refresh_token', '401 credentials_missing'],
      ['renewal', 'served'],
    ],
  },
  {
    parameter: 'id_token_param_type',
    base: { ...ID_TOKEN_UPSTREAM, id_token_param_name: 'id_token' },
    async observe({ realm, callAs }) {
      const token = await realm.idToken();
      const places = {
        header: { headers: { 'Id-Token': token } },
        query: { suffix: `?id_token=${token}` },
        body: { form: { id_token: token } },
      };
      const taken = [];
      for (const [place, options] of Object.entries(places)) {
        if ((await callAs({}, options)).body.headers['X-Id'] === token) taken.push(place);
      }
      return taken;
    },
    rows: PLACE_ROWS,
  },
  {
    parameter: 'id_token_param_name',
    base: ID_TOKEN_UPSTREAM,
    async observe({ realm, callAs, outcome }) {
      const withId = async (claims) => callAs({}, { headers: { who: await realm.idToken(claims) } });
      return [(await withId({})).body.headers['X-Id'], await outcome(withId({ sub: 'jane' }))];
    },
    rows: [
      [UNSET, [null, 'served']],
      ['who', ['<id_token>', '401 subject_mismatch']],
    ],
  },
];
