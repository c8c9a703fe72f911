import { afterAll, beforeAll } from 'vitest';
import { CLIENT } from '../../openid-connect/support/realm.ts';
import { startScriptedProvider } from '../../openid-connect/support/scripted-provider.ts';
import { createSite } from '../../openid-connect/support/site.ts';
import {
  eventually,
  freePort,
  request,
  startEcho,
  startGateway,
  startPostgresql,
  startRedis,
} from '../../support/index.ts';

export const LAG = 'x-gatehouse-lagging-proxies';

export const statusOf = async (proxy) => (await request(`${proxy.statusUrl}/status`)).body;

/** PostgreSQL, Redis, a manager and two proxies, which also know the address of a manager that is yet to start. */
export function useCluster() {
  const started = [];
  async function own(starting) {
    const part = await starting;
    started.push(part);
    return part;
  }
  let [env, provider, spareAddress] = [];

  const cluster = {
    postgresql: undefined,
    redis: undefined,
    manager: undefined,
    proxies: [],
    echo: undefined,
    startManager: (more = {}) => own(startGateway({ command: 'manager', env: { ...env, ...more } })),
    startSpareManager: () => cluster.startManager({ GATEHOUSE_CLUSTER_LISTEN: spareAddress }),
    async restartRedis() {
      cluster.redis = await own(startRedis({ port: cluster.redis.port }));
    },
    /** A protected route with a provider of its own, and its URL on each proxy. */
    async site(config = {}) {
      const realm = provider.realm();
      const site = await createSite(cluster.manager, cluster.echo, {
        issuer: realm.url,
        ...CLIENT,
        ...config,
      });
      return { ...site, realm, urls: cluster.proxies.map(({ proxyUrl }) => proxyUrl + site.path) };
    },
    /** Until a write succeeds, and each proxy serves it and reaches both the manager and Redis. */
    converge: (manager = cluster.manager) =>
      eventually(async () => {
        await manager.admin.create('/consumers', { username: crypto.randomUUID() });
        const { revision, data } = (await manager.admin.get('/proxies')).body;
        const statuses = await Promise.all(cluster.proxies.map(statusOf));
        const current = (status) =>
          status.revision >= revision && status.manager.reachable && status.redis.reachable;
        return data.length === statuses.length && statuses.every(current);
      }),
  };

  beforeAll(async () => {
    [cluster.postgresql, cluster.redis, cluster.echo, provider] = await Promise.all(
      [startPostgresql(), startRedis(), startEcho(), startScriptedProvider()].map(own),
    );
    const common = {
      GATEHOUSE_REDIS_URL: `redis://127.0.0.1:${cluster.redis.port}`,
      GATEHOUSE_CLUSTER_TOKEN: 'the-token-that-every-node-of-this-cluster-has',
      GATEHOUSE_ACCESS_LOG: 'off',
    };
    env = {
      ...common,
      GATEHOUSE_DATABASE_URL: cluster.postgresql.url,
      GATEHOUSE_ENCRYPTION_KEY: 'the-key-that-every-manager-of-this-cluster-has',
    };
    cluster.manager = await cluster.startManager();
    spareAddress = `127.0.0.1:${await freePort()}`;
    const following = {
      ...common,
      GATEHOUSE_MANAGER_URL: `${cluster.manager.clusterUrl}, http://${spareAddress}/`,
    };
    cluster.proxies = await Promise.all(
      [1, 2].map((workers) => own(startGateway({ command: 'proxy', workers, env: following }))),
    );
  }, 120_000);
  afterAll(async () => {
    for (const part of started.reverse()) await part.stop();
  });
  return cluster;
}
