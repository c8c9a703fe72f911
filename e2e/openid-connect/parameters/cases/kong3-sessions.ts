import { createHash } from 'node:crypto';
import { CLIENT, request, startRedis } from '../../support/index.ts';
import { PATIENT_REDIS } from '../../support/stores.ts';
import { type Case, shared, UNSET } from '../support/case.ts';
import { cookieAttribute, cookieNames, outlast } from '../support/readers.ts';
import { SCRIPT } from '../support/scene.ts';

const REMEMBER = { session_remember: true };
const sha256 = (text: string) => createHash('sha256').update(text).digest('base64url');

/** The cookie is sent even if the browser would have dropped it. */
const timeout = (parameter: string, base = {}): Case => ({
  parameter,
  base,
  async observe({ signIn, call, outcome }) {
    const cookie = (await signIn()).headers['set-cookie'][0].split(';')[0];
    await outlast(1);
    return outcome(call({ headers: { cookie } }));
  },
  rows: [
    [UNSET, 'served'],
    [1, '401 session_expired'],
  ],
});

async function cookieSet({ signIn, resume, outcome }) {
  const reply = await signIn();
  return [...cookieNames(reply), cookieAttribute(reply, 'Max-Age'), await outcome(resume())];
}

const redis = shared((stage) => stage.own(startRedis()));

/** The keys that one session leaves in databases 0 and 1. */
const keysInRedis = (parameter: string, base: object, rows: Case['rows']): Case => ({
  parameter,
  prepare: async ({ stage }) => ({ server: await redis(stage) }),
  base: ({ server }) => ({
    ...PATIENT_REDIS,
    ...base,
    session_redis_port: server.port,
    session_redis_prefix: '<id>',
    upstream_session_id_header: 'X-Session',
  }),
  async observe({ server, id, signIn, resume }) {
    await signIn();
    const session = (await resume()).body.headers['X-Session'];
    const keys = [];
    for (const database of [0, 1]) {
      const found = (await server.command('-n', database, 'keys', `${id}:*`)).split('\n').filter(Boolean);
      keys.push(
        ...found.map((key) => `${database} ${key.replace(session, 'ID').replace(sha256(session), 'DIGEST')}`),
      );
    }
    return keys.sort();
  },
  rows,
});

const listOf = (subject: string) => `0 <id>:${Buffer.from('default').toString('base64url')}:${subject}`;
const JOHNS_LIST = listOf(Buffer.from('john').toString('base64url'));

export const cases: Case[] = [
  timeout('session_absolute_timeout'),
  timeout('session_remember_absolute_timeout', REMEMBER),
  timeout('session_remember_rolling_timeout', REMEMBER),
  {
    parameter: 'session_remember',
    observe: cookieSet,
    rows: [
      [UNSET, ['session', null, 'served']],
      [true, ['remember', '604800', 'served']],
    ],
  },
  {
    parameter: 'session_remember_cookie_name',
    base: REMEMBER,
    observe: cookieSet,
    rows: [
      [UNSET, ['remember', '604800', 'served']],
      ['mine', ['mine', '604800', 'served']],
    ],
  },
  {
    parameter: 'session_audience',
    async observe({ stage, realm, signIn, browser }) {
      const other = await stage.site({ issuer: realm.url, ...CLIENT, session_audience: 'shop' });
      await signIn();
      return (await browser.request(other.url, { headers: SCRIPT })).status;
    },
    rows: [
      [UNSET, 401],
      ['shop', 200],
    ],
  },
  {
    parameter: 'session_bind',
    aspect: 'the changes that get a session refused',
    async observe({ stage, url, browser, signIn, outcome }) {
      await signIn();
      const headers = { ...SCRIPT, cookie: browser.cookies.header(url) };
      const requests = {
        none: () => request(url, { headers }),
        ip: () => request(url, { headers, localAddress: '127.0.0.2' }),
        scheme: () => request(stage.gateway.proxyTlsUrl + new URL(url).pathname, { headers }),
        'user-agent': () => request(url, { headers: { ...headers, 'user-agent': 'another' } }),
      };
      const refused = [];
      for (const [change, send] of Object.entries(requests)) {
        if ((await outcome(send())) !== 'served') refused.push(change);
      }
      return refused;
    },
    rows: [[UNSET, []], ...['ip', 'scheme', 'user-agent'].map((trait) => [[trait], [trait]])],
  },
  keysInRedis('session_redis_database', {}, [
    [UNSET, ['0 <id>:ID']],
    [1, ['1 <id>:ID']],
  ]),
  keysInRedis('session_hash_storage_key', {}, [
    [UNSET, ['0 <id>:ID']],
    [true, ['0 <id>:DIGEST']],
  ]),
  keysInRedis('session_store_metadata', {}, [
    [UNSET, ['0 <id>:ID']],
    [true, ['0 <id>:ID', JOHNS_LIST]],
  ]),
  keysInRedis('session_hash_subject', { session_store_metadata: true }, [
    [UNSET, ['0 <id>:ID', JOHNS_LIST]],
    [true, ['0 <id>:ID', listOf(sha256('john'))]],
  ]),
];
