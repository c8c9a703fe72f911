import { type Case, UNSET } from '../support/case.ts';

/** A login, a use of every back-channel endpoint, and a logout. */
const EVERY_CALL = {
  introspect_jwt_tokens: true,
  search_user_info: true,
  logout_uri_suffix: '/logout',
  logout_revoke: true,
  logout_revoke_refresh_token: false,
};

const PATHS = {
  authorization: 'authorize',
  token: 'token',
  introspection: 'introspect',
  revocation: 'revoke',
  userinfo: 'userinfo',
  end_session: 'logout',
  jwks: 'jwks',
};

const override = ([name, path]): Case => ({
  parameter: `${name}_endpoint`,
  base: EVERY_CALL,
  async observe({ realm, url, browser, login, outcome }) {
    const result = await outcome(login());
    await browser.visit(`${url}/logout`, { method: 'POST' });
    return [result, realm.requestsTo(path).map(({ query }) => query.via ?? 'discovered')];
  },
  rows: [
    [UNSET, ['served', ['discovered']]],
    [`<realm>/${path}?via=setting`, ['served', ['setting']]],
  ],
});

/** Where each group of extra values arrives: the endpoint, and the part of its request. */
const EXTRAS = {
  discovery_headers: ['discovery', 'headers'],
  authorization_query_args: ['authorize', 'query'],
  token_headers: ['token', 'headers'],
  token_post_args: ['token', 'form'],
  introspection_headers: ['introspect', 'headers'],
  introspection_post_args: ['introspect', 'form'],
  userinfo_headers: ['userinfo', 'headers'],
  userinfo_query_args: ['userinfo', 'query'],
};

/** Every place at which `one` or `two` reached the provider, when the caller sends both in every way. */
async function extrasSeen({ realm, browser, startLogin, signIn }) {
  const suffix = '?one=query1&two=query2';
  await browser.request((await startLogin(suffix)).headers.location);
  await signIn({ suffix, headers: { one: 'header1', two: 'header2' } });
  return Object.values(EXTRAS).flatMap(([endpoint, part]) => {
    const values = realm.requestsTo(endpoint)[0][part];
    return ['one', 'two']
      .filter((name) => name in values)
      .map((name) => `${endpoint} ${part} ${name}=${values[name]}`);
  });
}

function extraCases([group, [endpoint, part]]): Case[] {
  const only = (pair: string) => [`${endpoint} ${part} ${pair}`];
  const common = {
    base: { ...EVERY_CALL, [`${group}_names`]: ['one'], [`${group}_values`]: ['a'] },
    observe: extrasSeen,
  };
  const source = part === 'headers' ? 'header' : 'query';
  const fromCaller = {
    parameter: `${group}_client`,
    base: EVERY_CALL,
    observe: extrasSeen,
    rows: [
      [UNSET, []],
      [['two'], only(`two=${source}2`)],
    ],
  };
  return [
    {
      ...common,
      parameter: `${group}_names`,
      rows: ['one', 'two'].map((name) => [[name], only(`${name}=a`)]),
    },
    {
      ...common,
      parameter: `${group}_values`,
      rows: ['a', 'b & c'].map((value) => [[value], only(`one=${value}`)]),
    },
    ...(endpoint === 'discovery' ? [] : [fromCaller]),
  ];
}

const sentTo =
  (endpoint: string, read) =>
  async ({ signIn, sent }) => {
    await signIn();
    return read(sent(endpoint));
  };

function answerWithHeaders({ realm }) {
  realm.script.token = async (_, usual) => ({ ...(await usual()), headers: { 'x-one': '1', 'x-two': '2' } });
}

const replayed = ({ headers }) =>
  Object.entries(headers)
    .filter(([name]) => /-(one|two)$/.test(name))
    .map((pair) => pair.join('='));
const replayedOnSignIn = async ({ signIn }) => replayed(await signIn());

export const cases: Case[] = [
  ...Object.entries(PATHS).map(override),
  ...Object.entries(EXTRAS).flatMap(extraCases),
  {
    parameter: 'token_exchange_endpoint',
    async observe({ realm, callAs, sent }) {
      realm.script.exchange = () => ({ body: 'exchanged' });
      const { body } = await callAs();
      return [body.headers.Authorization, sent('exchange')?.method, sent('exchange')?.headers.authorization];
    },
    rows: [
      [UNSET, ['Bearer <access_token>', null, null]],
      ['<realm>/exchange', ['Bearer exchanged', 'POST', 'Bearer <access_token>']],
    ],
  },
  {
    parameter: 'introspection_hint',
    base: EVERY_CALL,
    observe: sentTo('introspect', ({ form }) => form.token_type_hint),
    rows: [
      [UNSET, 'access_token'],
      ['api_key', 'api_key'],
    ],
  },
  {
    parameter: 'introspection_accept',
    base: EVERY_CALL,
    observe: sentTo('introspect', ({ headers }) => headers.accept),
    rows: [
      [UNSET, 'application/json'],
      ['application/token-introspection+jwt', 'application/token-introspection+jwt'],
      ['application/jwt', 'application/jwt'],
    ],
  },
  {
    parameter: 'userinfo_accept',
    base: EVERY_CALL,
    observe: sentTo('userinfo', ({ headers }) => headers.accept),
    rows: [
      [UNSET, 'application/json'],
      ['application/jwt', 'application/jwt'],
    ],
  },
  {
    parameter: 'token_headers_replay',
    prepare: answerWithHeaders,
    observe: replayedOnSignIn,
    rows: [
      [UNSET, []],
      [['X-Two', 'X-Absent'], ['x-two=2']],
    ],
  },
  {
    parameter: 'token_headers_prefix',
    prepare: answerWithHeaders,
    base: { token_headers_replay: ['X-One'] },
    observe: replayedOnSignIn,
    rows: [
      [UNSET, ['x-one=1']],
      ['Provider-', ['provider-x-one=1']],
    ],
  },
  {
    parameter: 'token_headers_grants',
    prepare: answerWithHeaders,
    base: { token_headers_replay: ['X-One'], refresh_token_param_name: 'refresh' },
    async observe({ realm, call, login }) {
      const replies = {
        password: await call({ form: { username: 'john', password: 'doe' } }),
        client_credentials: await call({ form: { client_id: 'robot', client_secret: 'key' } }),
        authorization_code: await login(),
        refresh_token: await call({ form: { refresh: realm.refreshToken() } }),
      };
      return Object.keys(replies).filter((grant) => replayed(replies[grant]).length > 0);
    },
    rows: [
      ['password', 'authorization_code'],
      ['client_credentials', 'refresh_token'],
    ].map((grants) => [grants, grants]),
  },
];
