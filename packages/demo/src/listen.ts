import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';

export interface ServerOptions {
  /** By default a free port on 127.0.0.1. */
  listen?: { host: string; port: number };
  /** Serves HTTPS with this PEM key and certificate. */
  tls?: Pick<https.ServerOptions, 'key' | 'cert' | 'ca' | 'requestCert' | 'rejectUnauthorized'>;
}

/** Room for the large tokens and cookies that a gateway forwards. */
const MAX_HEADER_BYTES = 256 * 1024;

export async function listen({ listen: address = { host: '127.0.0.1', port: 0 }, tls }: ServerOptions) {
  const limits = { maxHeaderSize: MAX_HEADER_BYTES, keepAliveTimeout: 120_000 };
  const server: http.Server = tls ? https.createServer({ ...tls, ...limits }) : http.createServer(limits);
  await once(server.listen(address), 'listening');
  const { port } = server.address() as AddressInfo;
  const host = ['0.0.0.0', '::'].includes(address.host) ? '127.0.0.1' : address.host;
  return {
    server,
    port,
    url: `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}`,
    stop: () =>
      new Promise<void>((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
