import { createCertificates, startRedis, startRedisCluster, startRelay } from '../../support/index.ts';
import { PATIENT_REDIS, redisHolds } from '../../support/stores.ts';
import { trustedCertificates } from '../../support/trust.ts';
import { type Case, shared, UNSET } from '../support/case.ts';

import { outlast } from '../support/readers.ts';

const redis = (options = () => ({})) => shared((stage) => stage.own(startRedis(options())));
const plain = redis();
const withPassword = redis(() => ({ password: 'letmein' }));
const withUser = redis(() => ({ username: 'gateway', password: 'letmein' }));
const trusted = redis(() => ({ tls: trustedCertificates() }));
const untrusted = redis(() => ({ tls: createCertificates() }));

/** The slot of keys tagged {moving} is on its way to another node, so each command for it is redirected once. */
const cluster = shared(async (stage) => {
  const { nodes } = await stage.own(startRedisCluster());
  const slot = Number(await nodes[0].command('cluster', 'keyslot', '{moving}'));
  const owner = Math.floor(slot / (16_384 / 3));
  const [from, to] = [nodes[owner], nodes[(owner + 1) % 3]];
  await to.command('cluster', 'setslot', slot, 'importing', await from.command('cluster', 'myid'));
  await from.command('cluster', 'setslot', slot, 'migrating', await to.command('cluster', 'myid'));
  return nodes;
});

const DOWN = '503 session_store_unavailable';
const WORKS = ['served', 'served'];
const FAILS = [DOWN, '401 credentials_missing'];

const signInAndResume = async ({ signIn, resume, outcome }) => [
  await outcome(signIn()),
  await outcome(resume()),
];

const connection = (suffix: string, server, base: object, rows: Case['rows']): Case => ({
  parameter: `session_redis_${suffix}`,
  prepare: async ({ stage }) => ({ session_redis_port: (await server(stage)).port }),
  base: (port) => ({ ...PATIENT_REDIS, ...port, ...base }),
  observe: signInAndResume,
  rows,
});

/** A server of which one kind of message takes two seconds to arrive. */
const slow = (isSlow) => async (stage) => {
  const { host, port } = await withPassword(stage);
  return stage.own(startRelay({ host, port }, { delay: (...message) => (isSlow(...message) ? 2000 : 0) }));
};

const timeout = (what: string, isSlow, whenShort: string[]) =>
  connection(`${what}_timeout`, slow(isSlow), { session_redis_password: 'letmein' }, [
    [100, whenShort],
    [30_000, WORKS],
  ]);

const PASSWORD_ROWS: Case['rows'] = [
  [UNSET, FAILS],
  ['wrong', FAILS],
  ['letmein', WORKS],
];

const inCluster = async ({ stage }) => ({ nodes: await cluster(stage), single: await plain(stage) });
const seeds = ({ nodes }) => [{ ip: nodes[0].host, port: nodes[0].port }];

export const cases: Case[] = [
  connection('password', withPassword, {}, PASSWORD_ROWS),
  connection('auth', withPassword, {}, PASSWORD_ROWS),
  connection('username', withUser, { session_redis_password: 'letmein' }, [
    [UNSET, FAILS],
    ['gateway', WORKS],
  ]),
  timeout('connect', (_, isFirst) => isFirst, FAILS),
  timeout('read', (text) => /\nget\r/i.test(text), ['served', DOWN]),
  timeout('send', (text) => /\nset\r/i.test(text), FAILS),
  {
    ...connection('database', plain, {}, [
      [15, WORKS],
      [16, [DOWN, DOWN]],
    ]),
    aspect: 'that the server lacks',
    async observe({ signIn, outcome }) {
      const first = await outcome(signIn());
      await outlast(1);
      return [first, await outcome(signIn())];
    },
  },
  connection('ssl', untrusted, {}, [
    [UNSET, FAILS],
    [true, WORKS],
  ]),
  connection('ssl_verify', untrusted, { session_redis_ssl: true }, [
    [UNSET, WORKS],
    [true, FAILS],
  ]),
  connection('server_name', trusted, { session_redis_ssl: true, session_redis_ssl_verify: true }, [
    [UNSET, FAILS],
    ['other.test', FAILS],
    ['store.test', WORKS],
  ]),
  {
    parameter: 'session_redis_cluster_nodes',
    prepare: inCluster,
    base: ({ single }) => ({
      ...PATIENT_REDIS,
      session_redis_port: single.port,
      upstream_session_id_header: 'X-Session',
    }),
    async observe({ signIn, single, nodes }) {
      const key = `sessions:${(await signIn()).body.headers['X-Session']}`;
      const held = await Promise.all(nodes.map((node) => node.command('keys', key)));
      return { single: await redisHolds(single, key), cluster: held.includes(key) };
    },
    rows: [
      [UNSET, { single: true, cluster: false }],
      [seeds, { single: false, cluster: true }],
      [({ nodes }) => [{ host: nodes[1].host, port: nodes[1].port }], { single: false, cluster: true }],
    ],
  },
  {
    parameter: 'session_redis_cluster_maxredirections',
    prepare: inCluster,
    base: (servers) => ({
      ...PATIENT_REDIS,
      session_redis_port: servers.single.port,
      session_redis_cluster_nodes: seeds(servers),
      session_redis_prefix: '{moving}',
    }),
    observe: signInAndResume,
    rows: [
      [0, FAILS],
      [1, WORKS],
    ],
  },
];
