import {
  eventually,
  startMemcached,
  startRedis,
  startRedisCluster,
  startRelay,
} from '../../support/index.ts';
import type { Stage } from './stage.ts';
import { PATIENT_REDIS } from './stores.ts';
import { trustedCertificates } from './trust.ts';

export interface Storage {
  config: object;
  /** Every way from the gateway to the servers. */
  relays: Awaited<ReturnType<typeof startRelay>>[];
}

const overTcp = (stage: Stage, { host, port }) => stage.own(startRelay({ host, port }));

async function single(stage: Stage, kind: string, starting, config: object): Promise<Storage> {
  const server = await stage.own(starting);
  const relay = await overTcp(stage, server);
  return { config: { ...config, [`session_${kind}_port`]: relay.port }, relays: [relay] };
}

async function onSocket(stage: Stage, kind: string, starting, config: object): Promise<Storage> {
  const { socket } = await stage.own(starting);
  const path = `${socket}.relay`;
  const relay = await stage.own(startRelay({ path: socket }, { listen: { path } }));
  // Should the socket be ignored, the gateway meets this dead end and not a server on the default port.
  const deadEnd = await stage.own(startRelay({ path: socket }));
  deadEnd.cut();
  const address = { [`session_${kind}_socket`]: path, [`session_${kind}_port`]: deadEnd.port };
  return { config: { ...config, ...address }, relays: [relay] };
}

async function cluster(stage: Stage): Promise<Storage> {
  const { nodes } = await stage.own(startRedisCluster({ password: 'letmein' }));
  const relays = await Promise.all(nodes.map((node) => overTcp(stage, node)));
  for (const [index, node] of nodes.entries())
    await node.command('config', 'set', 'cluster-announce-port', relays[index].port);
  for (const node of nodes) {
    await eventually(async () => {
      const known = await node.command('cluster', 'nodes');
      return relays.every(({ port }) => known.includes(`:${port}@`));
    });
  }
  const { port } = relays[0];
  const address = { session_redis_port: port, session_redis_cluster_nodes: [{ ip: '127.0.0.1', port }] };
  return { config: { ...PATIENT_REDIS, ...address, session_redis_password: 'letmein' }, relays };
}

const MEMCACHED = { session_storage: 'memcache' };

/** Real servers, each behind a relay that can cut it off. */
export const SERVER_STORAGES: Record<string, (stage: Stage) => Promise<Storage>> = {
  Redis: (stage) => single(stage, 'redis', startRedis(), PATIENT_REDIS),
  'Redis on a socket': (stage) => onSocket(stage, 'redis', startRedis(), PATIENT_REDIS),
  'Redis with an ACL user': (stage) =>
    single(stage, 'redis', startRedis({ username: 'gateway', password: 'letmein' }), {
      ...PATIENT_REDIS,
      session_redis_username: 'gateway',
      session_redis_password: 'letmein',
    }),
  'Redis over TLS': (stage) =>
    single(stage, 'redis', startRedis({ tls: trustedCertificates() }), {
      ...PATIENT_REDIS,
      session_redis_ssl: true,
      session_redis_ssl_verify: true,
      session_redis_server_name: 'store.test',
    }),
  'a Redis cluster': cluster,
  memcached: (stage) => single(stage, 'memcache', startMemcached(), MEMCACHED),
  'memcached on a socket': (stage) =>
    onSocket(stage, 'memcache', startMemcached({ socket: true }), MEMCACHED),
};
