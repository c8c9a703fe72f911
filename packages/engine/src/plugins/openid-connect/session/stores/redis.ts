import { nowInSeconds } from '../../../../entities/index.ts';
import { type RedisClient, RedisConnection } from '../../../../redis/index.ts';
import type { Config } from '../../schema/index.ts';
import { DEFAULT_TIMEOUT_MS, refuseAsUnavailable, type SessionStore } from './store.ts';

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

export class RedisStore implements SessionStore {
  readonly #settings: Settings;
  readonly #connection: RedisConnection;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#connection = new RedisConnection(settings);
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
    this.#connection.close();
  }

  #key(id: string): string {
    return `${this.#settings.prefix}:${id}`;
  }

  #command<T>(timeoutMs: number, send: (client: RedisClient) => Promise<T>): Promise<T> {
    return this.#connection.command(timeoutMs, send).catch(refuseAsUnavailable);
  }
}
