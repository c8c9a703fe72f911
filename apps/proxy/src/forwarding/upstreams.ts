import { isIP, type Socket } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import type { Service } from '@gatehouse/engine/entities';
import { escapeText } from '@gatehouse/engine/router';
import { buildConnector, errors, Pool } from 'undici';
import { MAX_HEADER_BYTES } from '../limits.ts';
import { defaultPort } from '../worker/authority.ts';

/** How to reach one service. */
export interface Upstream {
  readonly service: Service;
  readonly pool: Pool;
  readonly hostHeader: string;
  readonly serverName: string | undefined;
  readonly basePath: string;
}

function connectorFor({ tls_verify, connect_timeout }: Service, bareHost: string): buildConnector.connector {
  const connect = buildConnector({
    // undici's own timers may be half a second off.
    timeout: 0,
    rejectUnauthorized: tls_verify !== false,
    // Under `preserve_host` the client would otherwise choose the name that is checked.
    checkServerIdentity: (_, certificate) => checkServerIdentity(bareHost, certificate),
  });
  return (options, callback) => {
    const socket = connect(options, (...result) => {
      clearTimeout(deadline);
      callback(...result);
    }) as unknown as Socket;
    const deadline = setTimeout(() => {
      socket.destroy(new errors.ConnectTimeoutError(`No connection within ${connect_timeout} ms.`));
    }, connect_timeout);
  };
}

/** Connection pools, shared by the services that reach one address in the same way. */
export class Upstreams {
  readonly #byService = new WeakMap<Service, Upstream>();
  /** Held weakly: a pool that no service uses goes away once its connections have timed out. */
  readonly #pools = new Map<string, WeakRef<Pool>>();
  readonly #collected = new FinalizationRegistry<string>((key) => {
    if (!this.#pools.get(key)?.deref()) this.#pools.delete(key);
  });

  of(service: Service): Upstream {
    return this.#byService.get(service) ?? this.#add(service);
  }

  #add(service: Service): Upstream {
    const { protocol, port, path } = service;
    const bareHost = service.host.replace(/^\[|\]$/g, '');
    const host = bareHost.includes(':') ? `[${bareHost}]` : bareHost;
    const upstream: Upstream = {
      service,
      pool: this.#poolFor(service, `${protocol}://${host}:${port}`, bareHost),
      hostHeader: port === defaultPort(protocol) ? host : `${host}:${port}`,
      serverName: isIP(bareHost) ? undefined : bareHost,
      basePath: escapeText(path ?? '/'),
    };
    this.#byService.set(service, upstream);
    return upstream;
  }

  #poolFor(service: Service, origin: string, bareHost: string): Pool {
    const key = `${origin} ${service.tls_verify !== false} ${service.connect_timeout}`;
    let pool = this.#pools.get(key)?.deref();
    if (!pool) {
      pool = new Pool(origin, {
        connect: connectorFor(service, bareHost),
        maxHeaderSize: MAX_HEADER_BYTES,
        keepAliveMaxTimeout: 60_000,
        // `UpstreamCall` keeps the time, since undici cannot tell a write timeout from a read timeout.
        headersTimeout: 0,
        bodyTimeout: 0,
      });
      this.#pools.set(key, new WeakRef(pool));
      this.#collected.register(pool, key);
    }
    return pool;
  }
}
