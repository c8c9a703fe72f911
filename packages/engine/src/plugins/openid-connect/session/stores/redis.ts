import { once } from 'node:events';
import type { Cluster, Redis } from 'ioredis';
import { nowInSeconds } from '../../../../entities/index.ts';
import type { Config } from '../../schema/index.ts';
import { DEFAULT_TIMEOUT_MS, type SessionStore, withinDeadline } from './store.ts';

const LONGEST_RECONNECT_DELAY_MS = 500;

export function redisSettingsOf(config: Config) {
  return {
    prefix: config.session_redis_prefix,
    socket: config.session_redis_socket?.replace(/^unix:/, ''),
    host: config.session_redis_host,
    port: config.session_redis_port,
    database: config.session_redis_database,
    username: config.session_redis_username ?? undefined,
    password: config.session_redis_password ?? config.session_redis_auth ?? undefined,
    connectMs: config.session_redis_connect_timeout ?? DEFAULT_TIMEOUT_MS,
    readMs: config.session_redis_read_timeout ?? DEFAULT_TIMEOUT_MS,
    sendMs: config.session_redis_send_timeout ?? DEFAULT_TIMEOUT_MS,
    tls: config.session_redis_ssl
      ? {
          rejectUnauthorized: config.session_redis_ssl_verify,
          servername: config.session_redis_server_name ?? undefined,
        }
      : undefined,
    nodes: (config.session_redis_cluster_nodes ?? []).map(({ ip, port }) => ({ host: ip, port })),
    maxRedirections: config.session_redis_cluster_maxredirections ?? 16,
  };
}

type Settings = ReturnType<typeof redisSettingsOf>;

async function connect(settings: Settings): Promise<Redis | Cluster> {
  // Loaded on first use: most workers never need it.
  const { Cluster, Redis } = await import('ioredis');
  const { socket, host, port, username, password, tls, nodes, maxRedirections } = settings;
  const reconnectDelay = (attempt: number) => Math.min(attempt * 50, LONGEST_RECONNECT_DELAY_MS);
  const options = {
    username,
    password,
    tls,
    connectTimeout: settings.connectMs,
    // Drops a connection that has gone silent, which would otherwise collect commands for ever.
    socketTimeout: Math.max(settings.connectMs, settings.readMs, settings.sendMs) * 2,
    // The check sends INFO, which a narrow ACL user may not.
    enableReadyCheck: false,
    maxRetriesPerRequest: 0,
  };
  if (nodes.length === 0) {
    const address = socket ? { path: socket } : { host, port };
    return new Redis({
      ...options,
      ...address,
      db: settings.database,
      enableOfflineQueue: false,
      retryStrategy: reconnectDelay,
    });
  }
  return new Cluster(nodes, {
    redisOptions: options,
    maxRedirections,
    enableOfflineQueue: false,
    clusterRetryStrategy: reconnectDelay,
    // Certificates name hosts, so names must not be turned into addresses first.
    dnsLookup: (name, found) => found(null, name),
  });
}

export class RedisStore implements SessionStore {
  readonly #settings: Settings;
  #client: Promise<Redis | Cluster> | undefined;
  #becomingReady: Promise<unknown> | undefined;
  #selectFault: Error | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  async read(id: string): Promise<string | undefined> {
    return (await this.#command(this.#settings.readMs, (client) => client.get(this.#key(id)))) ?? undefined;
  }

  async write(id: string, sealed: string, ttlSeconds: number, mode: 'create' | 'replace'): Promise<void> {
    const key = this.#key(id);
    await this.#command(this.#settings.sendMs, (client) =>
      mode === 'replace'
        ? client.set(key, sealed, 'EX', ttlSeconds, 'XX')
        : client.set(key, sealed, 'EX', ttlSeconds),
    );
  }

  async remove(id: string): Promise<void> {
    await this.#command(this.#settings.sendMs, (client) => client.del(this.#key(id)));
  }

  /** A sorted set, scored by expiry in epoch seconds. */
  async list(listKey: string, id: string, ttlSeconds: number): Promise<void> {
    const key = this.#key(listKey);
    const now = nowInSeconds();
    await this.#command(this.#settings.sendMs, async (client) => {
      await client.zadd(key, now + ttlSeconds, id);
      await client.zremrangebyscore(key, '-inf', now);
      const [, last] = await client.zrevrange(key, 0, 0, 'WITHSCORES');
      if (last) await client.expireat(key, last);
    });
  }

  close(): void {
    this.#client?.then((client) => client.disconnect()).catch(() => undefined);
  }

  #key(id: string): string {
    return `${this.#settings.prefix}:${id}`;
  }

  async #command<T>(timeoutMs: number, send: (client: Redis | Cluster) => Promise<T>): Promise<T> {
    this.#client ??= connect(this.#settings).then((client) => this.#watch(client));
    const client = await this.#client;
    if (client.status !== 'ready') {
      this.#becomingReady ??= once(client, 'ready').finally(() => {
        this.#becomingReady = undefined;
      });
      await withinDeadline('Connecting to Redis', this.#settings.connectMs, this.#becomingReady);
    }
    return withinDeadline(
      'Redis',
      timeoutMs,
      this.#selectFault ? Promise.reject(this.#selectFault) : send(client),
    );
  }

  /** Faults surface through the commands that they fail, but after a refused SELECT ioredis would use database 0. */
  #watch(client: Redis | Cluster): Redis | Cluster {
    client.on('connecting', () => {
      this.#selectFault = undefined;
    });
    client.on('error', (error: Error & { command?: { name: string } }) => {
      if (error.command?.name === 'select') this.#selectFault = error;
    });
    return client;
  }
}
