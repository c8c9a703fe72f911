import { once } from 'node:events';
import type { Cluster, Redis } from 'ioredis';
import { answerWithin } from './deadline.ts';

const LONGEST_RECONNECT_DELAY_MS = 500;

export type RedisClient = Redis | Cluster;

export interface RedisSettings {
  /** Outranks host and port. */
  socket?: string;
  host?: string;
  port: number;
  database: number;
  username?: string;
  password?: string;
  tls?: { rejectUnauthorized: boolean; servername?: string };
  connectMs: number;
  readMs: number;
  sendMs: number;
  /** Some nodes of a cluster, in place of a single server. */
  nodes?: { host: string; port: number }[];
  maxRedirections?: number;
}

/** For `reconnectOnError`. After a failover, a name leads to the new primary only on a new connection. */
export const isFromReplica = ({ message }: Error): boolean => message.startsWith('READONLY');

async function connect(settings: RedisSettings): Promise<RedisClient> {
  // Loaded on first use: most workers never need it.
  const { Cluster, Redis } = await import('ioredis');
  const { socket, host, port, username, password, tls, nodes = [], maxRedirections } = settings;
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
      reconnectOnError: isFromReplica,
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

/** Connects on first use, and fails a command rather than queue it while Redis is away. */
export class RedisConnection {
  readonly #settings: RedisSettings;
  #client: Promise<RedisClient> | undefined;
  #becomingReady: Promise<unknown> | undefined;
  #selectFault: Error | undefined;

  constructor(settings: RedisSettings) {
    this.#settings = settings;
  }

  close(): void {
    this.#client?.then((client) => client.disconnect()).catch(() => undefined);
  }

  async command<T>(timeoutMs: number, send: (client: RedisClient) => Promise<T>): Promise<T> {
    this.#client ??= connect(this.#settings).then((client) => this.#watch(client));
    const client = await this.#client;
    if (client.status !== 'ready') {
      this.#becomingReady ??= once(client, 'ready').finally(() => {
        this.#becomingReady = undefined;
      });
      await answerWithin('Connecting to Redis', this.#settings.connectMs, this.#becomingReady);
    }
    return answerWithin(
      'Redis',
      timeoutMs,
      this.#selectFault ? Promise.reject(this.#selectFault) : send(client),
    );
  }

  /** Faults surface through the commands that they fail, but after a refused SELECT ioredis would use database 0. */
  #watch(client: RedisClient): RedisClient {
    client.on('connecting', () => {
      this.#selectFault = undefined;
    });
    client.on('error', (error: Error & { command?: { name: string } }) => {
      if (error.command?.name === 'select') this.#selectFault = error;
    });
    return client;
  }
}
