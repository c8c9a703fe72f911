import { startMemcached, startRedis, startRelay } from '../../support/index.ts';
import { memcachedHolds, PATIENT_REDIS, redisHolds } from '../../support/stores.ts';
import { type Case, shared, UNSET } from '../support/case.ts';

/** The second loopback address leads to `second`, on the port number of `first`. */
async function twoServers(stage, start) {
  const [first, second] = await Promise.all([stage.own(start()), stage.own(start())]);
  const listen = { host: '127.0.0.2', port: first.port };
  await stage.own(startRelay({ host: second.host, port: second.port }, { listen }));
  return { first, second };
}

const STORES = {
  redis: {
    holds: redisHolds,
    base: PATIENT_REDIS,
    servers: shared(async (stage) => ({
      ...(await twoServers(stage, startRedis)),
      local: await stage.own(startRedis()),
    })),
  },
  memcache: {
    holds: memcachedHolds,
    base: { session_storage: 'memcache' },
    servers: shared(async (stage) => ({
      ...(await twoServers(stage, startMemcached)),
      local: await stage.own(startMemcached({ socket: true })),
    })),
  },
};

const SESSION_ID = { upstream_session_id_header: 'X-Session' };

/** Each server and key prefix under which a working session is held. */
const whereHeld =
  (...kinds: string[]) =>
  async ({ stage, signIn, resume }) => {
    await signIn();
    const id = (await resume()).body.headers['X-Session'];
    const places = [];
    for (const kind of kinds) {
      for (const [name, server] of Object.entries(await STORES[kind].servers(stage))) {
        for (const prefix of ['sessions', 'mine']) {
          if (await STORES[kind].holds(server, `${prefix}:${id}`)) places.push(`${name} ${kind} ${prefix}`);
        }
      }
    }
    return places;
  };

function casesFor([kind, { base, servers }]): Case[] {
  const setting = (suffix: string, rows): Case => ({
    parameter: `session_${kind}_${suffix}`,
    prepare: ({ stage }) => servers(stage),
    base: ({ first }) => ({ ...base, ...SESSION_ID, [`session_${kind}_port`]: first.port }),
    observe: whereHeld(kind),
    rows: rows.map(([value, server, prefix = 'sessions']) => [value, [`${server} ${kind} ${prefix}`]]),
  });
  return [
    setting('prefix', [
      [UNSET, 'first'],
      ['mine', 'first', 'mine'],
    ]),
    setting('host', [
      [UNSET, 'first'],
      ['127.0.0.2', 'second'],
    ]),
    // Never unset: the default port may be someone's own server.
    setting('port', [
      [({ first }) => first.port, 'first'],
      [({ second }) => second.port, 'second'],
    ]),
    setting('socket', [
      [UNSET, 'first'],
      [({ local }) => local.socket, 'local'],
    ]),
  ];
}

export const cases: Case[] = [
  {
    parameter: 'session_storage',
    prepare: async ({ stage }) => ({
      session_redis_port: (await STORES.redis.servers(stage)).first.port,
      session_memcache_port: (await STORES.memcache.servers(stage)).first.port,
    }),
    base: (ports) => ({ ...PATIENT_REDIS, ...SESSION_ID, ...ports }),
    observe: whereHeld('redis', 'memcache'),
    rows: [
      [UNSET, []],
      ['redis', ['first redis sessions']],
      ['memcache', ['first memcache sessions']],
    ],
  },
  ...Object.entries(STORES).flatMap(casesFor),
];
