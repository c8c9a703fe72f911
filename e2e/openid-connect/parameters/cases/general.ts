import { basic, bearer } from '../../support/index.ts';
import { type Case, UNSET } from '../support/case.ts';
import { outlast } from '../support/readers.ts';
import { JOHN } from '../support/scene.ts';

const PREFLIGHT = { origin: 'https://app.example', 'access-control-request-method': 'GET' };

export const cases: Case[] = [
  {
    parameter: 'issuer',
    prepare: ({ stage }) => ({ other: stage.realm() }),
    observe: async ({ outcome, callAs, callWith, other }) => [
      await outcome(callAs()),
      await outcome(callWith(await other.accessToken())),
    ],
    rows: [
      ['<realm>', ['served', '401 key_unknown']],
      ['<realm>/.well-known/openid-configuration', ['served', '401 key_unknown']],
      [({ other }) => other.url, ['401 key_unknown', 'served']],
    ],
  },
  {
    parameter: 'rediscovery_lifetime',
    async observe({ realm, outcome, callAs }) {
      await callAs();
      realm.rotateKey();
      const first = await outcome(callAs());
      await outlast(1);
      realm.rotateKey();
      return [first, await outcome(callAs())];
    },
    rows: [
      [1, ['served', 'served']],
      [3600, ['served', '401 key_unknown']],
    ],
  },
  {
    parameter: 'auth_methods',
    observe: async ({ outcome, call, callAs }) => [
      await outcome(callAs()),
      await outcome(call({ headers: JOHN })),
    ],
    rows: [
      [UNSET, ['served', 'served']],
      [['bearer'], ['served', '401 credentials_missing']],
      [['password'], ['401 credentials_missing', 'served']],
    ],
  },
  {
    parameter: 'anonymous',
    prepare: ({ stage, id }) =>
      stage.gateway.admin.create('/consumers', { username: id }).then((guest) => ({ guest })),
    async observe({ call, callAs }) {
      const replies = [await call(), await call({ headers: bearer('junk') }), await callAs()];
      return replies.map(({ status, body: { headers } }) =>
        [status, headers?.['X-Consumer-Username'], headers?.['X-Anonymous-Consumer']].join(' ').trim(),
      );
    },
    rows: [
      [UNSET, ['401', '401', '200']],
      [({ guest }) => guest.id, ['200 <id> true', '200 <id> true', '200']],
    ],
  },
  {
    parameter: 'preserve_query_args',
    aspect: 'to the service',
    observe: async ({ login }) => (await login('?page=2&q=a%20b')).body.args,
    rows: [
      [UNSET, {}],
      [true, { page: '2', q: 'a b' }],
    ],
  },
  {
    parameter: 'preserve_query_args',
    aspect: 'in the redirect',
    base: { login_action: 'redirect', login_tokens: null },
    observe: async ({ login }) => (await login('?page=2')).headers.location,
    rows: [
      [UNSET, '<site>'],
      [true, '<site>?page=2'],
    ],
  },
  {
    parameter: 'refresh_tokens',
    async observe({ realm, signIn, resume, outcome, sent }) {
      realm.tokenResponse = { expires_in: 1 };
      await signIn();
      realm.tokenResponse = {};
      await outlast(1);
      return [await outcome(resume()), sent('token').form.grant_type];
    },
    rows: [
      [UNSET, ['served', 'refresh_token']],
      [false, ['401 token_expired', 'password']],
    ],
  },
  {
    parameter: 'hide_credentials',
    aspect: 'only the one that was used',
    base: { upstream_access_token_header: null },
    async observe({ callAs }) {
      const { body } = await callAs({}, { suffix: '?username=john&password=doe' });
      return [body.headers.Authorization, body.args];
    },
    rows: [
      [UNSET, [null, { username: 'john', password: 'doe' }]],
      [false, ['Bearer <access_token>', { username: 'john', password: 'doe' }]],
    ],
  },
  {
    parameter: 'hide_credentials',
    aspect: 'Basic credentials and the session cookie',
    base: { upstream_access_token_header: null },
    async observe({ signIn, resume }) {
      const replies = [await signIn(), await resume(), await resume()];
      return replies.map(({ body: { headers } }) => headers.Authorization ?? headers.Cookie?.split('=')[0]);
    },
    rows: [
      [true, [null, null, null]],
      [false, [basic('john', 'doe').authorization, 'session', 'session']],
    ],
  },
  {
    parameter: 'search_user_info',
    base: { upstream_headers_claims: ['team'], upstream_headers_names: ['X-Team'] },
    async observe({ realm, callAs, count }) {
      realm.claims.userinfo = { team: 'blue' };
      return [(await callAs()).body.headers['X-Team'], count('userinfo')];
    },
    rows: [
      [UNSET, [null, 0]],
      [true, ['blue', 1]],
    ],
  },
  {
    parameter: 'run_on_preflight',
    observe: ({ outcome, call }) => outcome(call({ method: 'OPTIONS', headers: PREFLIGHT })),
    rows: [
      [UNSET, '401 credentials_missing'],
      [false, 'served'],
    ],
  },
  {
    parameter: 'detect_script_requests',
    observe: ({ outcome, call }) => outcome(call()),
    rows: [
      [UNSET, '401 credentials_missing'],
      [false, '302 login_started'],
    ],
  },
];
