import { type Case, UNSET } from '../support/case.ts';
import { redirectOf } from '../support/readers.ts';

const BY_SUFFIX = { logout_uri_suffix: '/logout' };
const LOGOUT = { method: 'POST', suffix: '/logout' };

/** The outcome of the request, and then of the browser's next one. */
const after =
  (options) =>
  async ({ signIn, resume, outcome }) => {
    await signIn();
    return [await outcome(resume(options)), await outcome(resume())];
  };

const LOGGED_OUT = ['302 logged_out', '401 credentials_missing'];
const STILL_IN = ['served', 'served'];

const trigger = (parameter: string, value: string, options): Case => ({
  parameter,
  observe: after(options),
  rows: [
    [UNSET, STILL_IN],
    [value, LOGGED_OUT],
    [`${value}x`, STILL_IN],
  ],
});

async function revoked({ realm, signIn, resume }) {
  await signIn();
  await resume(LOGOUT);
  return realm.requestsTo('revoke').map(({ form }) => `${form.token_type_hint} ${form.token}`);
}

const ACCESS = 'access_token <access_token>';
const REFRESH = 'refresh_token <refresh_token>';

export const cases: Case[] = [
  trigger('logout_query_arg', 'bye', { method: 'POST', suffix: '?bye' }),
  trigger('logout_post_arg', 'bye', { form: { bye: '' } }),
  trigger('logout_uri_suffix', '/bye', { method: 'DELETE', suffix: '/account/bye' }),
  {
    parameter: 'logout_methods',
    base: BY_SUFFIX,
    async observe({ signIn, resume }) {
      const accepted = [];
      for (const method of ['GET', 'POST', 'DELETE', 'PUT']) {
        await signIn();
        await resume({ ...LOGOUT, method });
        if ((await resume()).status === 401) accepted.push(method);
      }
      return accepted;
    },
    rows: [
      [UNSET, ['POST', 'DELETE']],
      [['GET'], ['GET']],
    ],
  },
  {
    parameter: 'logout_revoke',
    base: BY_SUFFIX,
    observe: revoked,
    rows: [
      [UNSET, []],
      [true, [ACCESS, REFRESH]],
    ],
  },
  {
    parameter: 'logout_revoke_access_token',
    base: { ...BY_SUFFIX, logout_revoke: true },
    observe: revoked,
    rows: [
      [UNSET, [ACCESS, REFRESH]],
      [false, [REFRESH]],
    ],
  },
  {
    parameter: 'logout_revoke_refresh_token',
    base: { ...BY_SUFFIX, logout_revoke: true },
    observe: revoked,
    rows: [
      [UNSET, [ACCESS, REFRESH]],
      [false, [ACCESS]],
    ],
  },
  {
    parameter: 'logout_redirect_uri',
    aspect: 'through the provider',
    base: BY_SUFFIX,
    async observe({ signIn, resume }) {
      await signIn();
      const { searchParams } = redirectOf(await resume(LOGOUT));
      return [searchParams.get('id_token_hint'), searchParams.get('post_logout_redirect_uri')];
    },
    rows: [
      [UNSET, ['<id_token>', null]],
      [['https://app.example/bye'], ['<id_token>', 'https://app.example/bye']],
    ],
  },
  {
    parameter: 'logout_redirect_uri',
    aspect: 'with a provider that has no logout',
    prepare({ realm }) {
      realm.metadata = { end_session_endpoint: undefined };
    },
    base: BY_SUFFIX,
    async observe({ signIn, resume }) {
      await signIn();
      const { status, headers } = await resume(LOGOUT);
      return [status, headers.location];
    },
    rows: [
      [UNSET, [200, null]],
      [['https://app.example/bye'], [302, 'https://app.example/bye']],
    ],
  },
];
