import { once } from 'node:events';
import { isIP } from 'node:net';
import type { Redis } from 'ioredis';
import type { Logger } from '../pipeline/index.ts';
import { isFromReplica } from './connection.ts';

const REVISIONS_CHANNEL = 'gatehouse:revisions';

const LONGEST_SILENCE_MS = 2000;
const PING_EVERY_MS = 1000;
const LONGEST_RECONNECT_DELAY_MS = 500;

/** Null says that notices have stopped coming. */
type NoticeListener = (revision: number | null) => void;

/** ioredis sends no server name by itself, and hosted servers that share an address need one. */
function tlsOf(url: string): { servername?: string } | undefined {
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'rediss:') return undefined;
  return isIP(hostname.replace(/^\[|\]$/g, '')) ? {} : { servername: hostname };
}

/** The Redis of GATEHOUSE_REDIS_URL. While it is away, commands fail at once and nothing is queued. */
export class GatewayRedis {
  readonly #commands: Redis;
  readonly #subscriber: Redis;
  readonly #listeners = new Set<NoticeListener>();
  readonly #pinger: NodeJS.Timeout;
  #subscribed = false;

  /** Settles after the first attempt to connect, even one that fails: nodes must start without Redis. */
  static async open(url: string, log: Logger): Promise<GatewayRedis> {
    const { Redis } = await import('ioredis');
    const client = new Redis(url, {
      connectTimeout: LONGEST_SILENCE_MS,
      socketTimeout: LONGEST_SILENCE_MS,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      autoResubscribe: false,
      retryStrategy: (attempt) => Math.min(attempt * 50, LONGEST_RECONNECT_DELAY_MS),
      reconnectOnError: isFromReplica,
      tls: tlsOf(url),
    });
    const redis = new GatewayRedis(client, log);
    await once(client, 'ready', { signal: AbortSignal.timeout(LONGEST_SILENCE_MS) }).catch(() => {});
    return redis;
  }

  private constructor(client: Redis, log: Logger) {
    this.#commands = client;
    this.#subscriber = client.duplicate();
    watch(client, log);
    this.#subscribe(log);
    // A connection that has gone silent is noticed only while it awaits an answer.
    this.#pinger = setInterval(() => {
      for (const each of [client, this.#subscriber]) each.ping().catch(() => {});
    }, PING_EVERY_MS).unref();
  }

  get reachable(): boolean {
    return this.#commands.status === 'ready';
  }

  /** Whether notices can go out and come in. */
  get carriesNotices(): boolean {
    return this.reachable && this.#subscribed;
  }

  async command<T>(send: (client: Redis) => Promise<T>): Promise<T> {
    if (!this.reachable) throw new Error("The gateway's Redis cannot be reached.");
    return send(this.#commands);
  }

  /** A notice that is lost costs only time, since every node also checks by itself. */
  announce(revision: number): void {
    this.command((client) => client.publish(REVISIONS_CHANNEL, String(revision))).catch(() => {});
  }

  onNotice(listener: NoticeListener): void {
    this.#listeners.add(listener);
  }

  close(): void {
    clearInterval(this.#pinger);
    this.#listeners.clear();
    for (const each of [this.#commands, this.#subscriber]) each.disconnect();
  }

  #subscribe(log: Logger): void {
    const tell: NoticeListener = (revision) => {
      for (const listener of this.#listeners) listener(revision);
    };
    this.#subscriber
      .on('error', () => {})
      .on('ready', async () => {
        try {
          await this.#subscriber.subscribe(REVISIONS_CHANNEL);
          this.#subscribed = true;
        } catch (error) {
          log.warn({ detail: (error as Error).message }, 'cannot subscribe to revision notices');
        }
      })
      .on('message', (_, text) => /^\d{1,10}$/.test(text) && tell(Number(text)))
      .on('close', () => {
        if (this.#subscribed) tell(null);
        this.#subscribed = false;
      });
  }
}

/** Logs each fault once, and by its message alone: the error itself holds the command, password included. */
function watch(client: Redis, log: Logger): void {
  let lastFault: string | null = null;
  client.on('error', ({ message, code, command }: NodeJS.ErrnoException & { command?: { name: string } }) => {
    // ioredis would go on in database 0.
    if (command?.name === 'select') client.disconnect(true);
    const detail = message || String(code);
    if (detail !== lastFault) log.warn({ detail }, 'cannot use Redis; trying again');
    lastFault = detail;
  });
  client.on('ready', () => {
    if (lastFault !== null) log.info({}, 'Redis reached');
    lastFault = null;
  });
}
