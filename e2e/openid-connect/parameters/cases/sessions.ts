import { CLIENT } from '../../support/index.ts';
import { type Case, UNSET } from '../support/case.ts';
import { cookieNames, outlast } from '../support/readers.ts';
import { JOHN, SCRIPT } from '../support/scene.ts';

async function afterOneSecond({ signIn, resume, outcome }) {
  await signIn();
  await outlast(1);
  return outcome(resume());
}

async function cookiesSetOnUse({ signIn, resume }) {
  await signIn();
  return cookieNames(await resume());
}

/** Every request is within the last 600 seconds of such a session, and so renews it. */
const ALWAYS_RENEWED = { session_cookie_lifetime: 500 };

export const cases: Case[] = [
  {
    parameter: 'session_cookie_lifetime',
    observe: afterOneSecond,
    rows: [
      [UNSET, 'served'],
      [1, '401 session_expired'],
    ],
  },
  {
    parameter: 'session_cookie_idletime',
    observe: afterOneSecond,
    rows: [
      [3600, 'served'],
      [1, '401 session_idle'],
    ],
  },
  {
    parameter: 'session_cookie_renew',
    base: ALWAYS_RENEWED,
    observe: cookiesSetOnUse,
    rows: [
      [UNSET, ['session']],
      [100, []],
    ],
  },
  {
    parameter: 'session_secret',
    async observe({ stage, realm, signIn, browser }) {
      const other = await stage.site({ issuer: realm.url, ...CLIENT, session_secret: 'known to both' });
      await signIn();
      return (await browser.request(other.url, { headers: SCRIPT })).status;
    },
    rows: [
      [UNSET, 401],
      ['known to one', 401],
      ['known to both', 200],
    ],
  },
  {
    parameter: 'disable_session',
    base: { refresh_token_param_name: 'refresh' },
    async observe({ realm, call, callAs, callWith, login }) {
      const replies = {
        password: await call({ headers: JOHN }),
        client_credentials: await call({ form: { client_id: 'robot', client_secret: 'key' } }),
        authorization_code: await login(),
        bearer: await callAs(),
        introspection: await callWith(await realm.accessToken({}, 'opaque')),
        refresh_token: await call({ headers: { refresh: realm.refreshToken() } }),
      };
      return Object.entries(replies)
        .filter(([, reply]) => reply.status === 200 && !cookieNames(reply).includes('session'))
        .map(([method]) => method);
    },
    rows: [
      [UNSET, []],
      ...[
        ['password', 'authorization_code', 'introspection'],
        ['client_credentials', 'bearer', 'refresh_token'],
      ].map((methods) => [methods, methods]),
    ],
  },
  {
    parameter: 'disable_session',
    aspect: 'renewal',
    base: ALWAYS_RENEWED,
    observe: cookiesSetOnUse,
    rows: [
      [UNSET, ['session']],
      [['session'], []],
    ],
  },
  {
    parameter: 'session_strategy',
    aspect: 'ids over two renewals',
    base: { ...ALWAYS_RENEWED, upstream_session_id_header: 'X-Session' },
    observe: async ({ signIn, resume }) =>
      new Set([await signIn(), await resume(), await resume()].map(({ body }) => body.headers['X-Session']))
        .size,
    rows: [
      [UNSET, 1],
      ['regenerate', 3],
    ],
  },
  {
    parameter: 'session_compressor',
    async observe({ realm, signIn, resume, outcome }) {
      realm.claims.access = { padding: 'x'.repeat(3000) };
      return [cookieNames(await signIn()), await outcome(resume())];
    },
    rows: [
      [UNSET, [['session', 'session_2'], 'served']],
      ['zlib', [['session'], 'served']],
    ],
  },
];
