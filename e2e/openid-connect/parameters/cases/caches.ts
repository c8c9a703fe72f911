import { CLIENT, now } from '../../support/index.ts';
import { type Case, UNSET } from '../support/case.ts';
import { outlast } from '../support/readers.ts';
import { JOHN } from '../support/scene.ts';

/** How often the provider is asked about a token that is used twice, over a second apart. */
const introspections =
  (makeToken) =>
  async ({ realm, callWith, count }) => {
    const token = await makeToken(realm);
    await callWith(token);
    await outlast(1);
    await callWith(token);
    return count('introspect');
  };

const withoutExpiry = (realm) => realm.accessToken({ exp: undefined }, 'opaque');
const forAnHour = (realm) => realm.accessToken({ exp: now() + 3600 }, 'opaque');

/** How many calls an endpoint gets for eight requests at once and one after them. */
const cacheSwitch = (parameter: string, endpoint: string, base: object): Case => ({
  parameter,
  base,
  async observe({ realm, call, callWith, count, outcome }) {
    realm.script.exchange = () => ({ body: 'exchanged' });
    const token = await realm.accessToken();
    const send = () => outcome(endpoint === 'token' ? call({ headers: JOHN }) : callWith(token));
    const outcomes = [...(await Promise.all(Array.from({ length: 8 }, send))), await send()];
    return [...new Set(outcomes), count(endpoint)];
  },
  rows: [
    [UNSET, ['served', 1]],
    [false, ['served', 9]],
  ],
});

export const cases: Case[] = [
  {
    parameter: 'cache_ttl',
    observe: introspections(withoutExpiry),
    rows: [
      [UNSET, 1],
      [1, 2],
    ],
  },
  {
    parameter: 'cache_ttl_max',
    observe: introspections(forAnHour),
    // An answer's own expiry overrules cache_ttl.
    base: { cache_ttl: 1 },
    rows: [
      [UNSET, 1],
      [1, 2],
    ],
  },
  {
    parameter: 'cache_ttl_min',
    base: { cache_ttl: 1 },
    observe: introspections(withoutExpiry),
    rows: [
      [UNSET, 2],
      [3600, 1],
    ],
  },
  {
    parameter: 'cache_ttl_neg',
    observe: introspections(() => 'unknown'),
    rows: [
      [1, 2],
      [3600, 1],
    ],
  },
  {
    parameter: 'cache_ttl_resurrect',
    base: { cache_ttl_max: 1 },
    async observe({ realm, callWith, outcome }) {
      const token = await forAnHour(realm);
      await callWith(token);
      realm.script.introspect = () => ({ status: 500 });
      await outlast(1);
      return outcome(callWith(token));
    },
    rows: [
      [0, '503 provider_error'],
      [3600, 'served'],
    ],
  },
  cacheSwitch('cache_tokens', 'token', {}),
  cacheSwitch('cache_introspection', 'introspect', { auth_methods: ['introspection'] }),
  cacheSwitch('cache_user_info', 'userinfo', { auth_methods: ['userinfo'] }),
  cacheSwitch('cache_token_exchange', 'exchange', { token_exchange_endpoint: '<realm>/exchange' }),
  {
    parameter: 'cache_tokens_salt',
    aspect: 'grants for two routes',
    async observe({ stage, realm, call, count }) {
      const other = await stage.site({ issuer: realm.url, ...CLIENT, cache_tokens_salt: 'shared' });
      await other.request({ headers: JOHN });
      await call({ headers: JOHN });
      return count('token');
    },
    rows: [
      [UNSET, 2],
      ['own', 2],
      ['shared', 1],
    ],
  },
];
