import memjs from 'memjs';
import { sha256 } from '../../../../crypto/index.ts';
import { nowInSeconds } from '../../../../entities/index.ts';
import type { Config } from '../../schema/index.ts';
import { DEFAULT_TIMEOUT_MS, type SessionStore, withinDeadline } from './store.ts';

/** memcached reads a longer expiry as a date. */
const LONGEST_RELATIVE_EXPIRY_SECONDS = 30 * 24 * 3600;
const LONGEST_KEY_BYTES = 250;

export function memcachedSettingsOf(config: Config) {
  return {
    prefix: config.session_memcache_prefix,
    host: config.session_memcache_host,
    // memjs hands this to net.connect, which takes a socket path in place of a port.
    portOrSocket: config.session_memcache_socket?.replace(/^unix:/, '') ?? config.session_memcache_port,
  };
}

type Settings = ReturnType<typeof memcachedSettingsOf>;

/** The constructors that take a socket path, which memjs's type declarations leave out. */
interface Constructors {
  Server: new (
    host: string,
    port: string | number,
    user: undefined,
    password: undefined,
    options: object,
  ) => object;
  Client: new (servers: object[], options: object) => memjs.Client;
}

export class MemcachedStore implements SessionStore {
  readonly #settings: Settings;
  #client: memjs.Client | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  async read(id: string): Promise<string | undefined> {
    return (await this.#command((client) => client.get(this.#key(id)))).value?.toString();
  }

  async write(id: string, sealed: string, ttlSeconds: number, mode: 'create' | 'replace'): Promise<void> {
    const expires = ttlSeconds > LONGEST_RELATIVE_EXPIRY_SECONDS ? nowInSeconds() + ttlSeconds : ttlSeconds;
    await this.#command((client) =>
      client[mode === 'replace' ? 'replace' : 'set'](this.#key(id), sealed, { expires }),
    );
  }

  async remove(id: string): Promise<void> {
    await this.#command((client) => client.delete(this.#key(id)));
  }

  /** A JSON object of expiries in epoch seconds. Of two changes at the same instant, one may be lost. */
  async list(listKey: string, id: string, ttlSeconds: number): Promise<void> {
    const now = nowInSeconds();
    const listed: Record<string, number> = {
      ...JSON.parse((await this.read(listKey)) ?? '{}'),
      [id]: now + ttlSeconds,
    };
    const live = Object.entries(listed).filter(([, expiry]) => expiry > now);
    if (live.length === 0) return this.remove(listKey);
    const longest = Math.max(...live.map(([, expiry]) => expiry)) - now;
    await this.write(listKey, JSON.stringify(Object.fromEntries(live)), longest, 'create');
  }

  close(): void {
    this.#client?.close();
    this.#client = undefined;
  }

  #key(id: string): string {
    const key = `${this.#settings.prefix}:${id}`;
    // memcached answers a longer key by closing the connection, which fails other users' commands too.
    return Buffer.byteLength(key) > LONGEST_KEY_BYTES ? `${this.#settings.prefix}:${sha256(id)}` : key;
  }

  async #command<T>(send: (client: memjs.Client) => Promise<T>): Promise<T> {
    this.#client ??= this.#connect();
    const client = this.#client;
    try {
      return await withinDeadline('memcached', DEFAULT_TIMEOUT_MS, send(client));
    } catch (error) {
      // After a broken connection memjs keeps half-read replies, so the next command starts afresh.
      if (this.#client === client) this.close();
      throw error;
    }
  }

  #connect(): memjs.Client {
    const { Server, Client } = memjs as unknown as Constructors;
    const seconds = DEFAULT_TIMEOUT_MS / 1000;
    const options = {
      timeout: seconds,
      conntimeout: seconds,
      retries: 1,
      keepAlive: true,
      logger: { log() {} },
    };
    return new Client(
      [new Server(this.#settings.host, this.#settings.portOrSocket, undefined, undefined, options)],
      options,
    );
  }
}
