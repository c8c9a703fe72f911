import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, createServer as createTcpServer } from 'node:net';
import { afterAll, beforeAll, expect } from 'vitest';
import {
  eventually,
  type Gateway,
  type GatewayOptions,
  request,
  startEcho,
  startGateway,
} from '../../support/index.ts';

/** One gateway and echo service for a test file. Each test publishes routes under a host of its own. */
export function useProxy(options?: GatewayOptions | (() => GatewayOptions)) {
  const stops = [];
  let published = 0;

  async function listen(server) {
    const sockets = new Set<{ destroy(): void }>();
    server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    stops.push(() => {
      server.close();
      for (const socket of sockets) socket.destroy();
    });
    return { server, url: `http://127.0.0.1:${server.address().port}` };
  }

  const proxy = {
    gateway: undefined as Gateway,
    echo: undefined,
    listen,
    httpService: (handler) => listen(createServer({ maxHeaderSize: 128 * 1024 }, handler)),
    tcpService: (handler) => listen(createTcpServer(handler)),
    /** A service (the echo, unless it has a `url`) and one route to it. */
    async publish(serviceValues = {}, routeValues = {}) {
      const { admin, proxyUrl } = proxy.gateway;
      const host = `site-${++published}.test`;
      const service = await admin.create('/services', { url: proxy.echo.url, ...serviceValues });
      const route = await admin.create(`/services/${service.id}/routes`, { hosts: [host], ...routeValues });
      const send = (path = '/', { base = proxyUrl, ...more } = {}) =>
        request(base + path, { ...more, headers: { host, ...more.headers } });
      const addPlugin = (name, config, more = {}) =>
        admin.create(`/routes/${route.id}/plugins`, { name, config, ...more });
      return { host, service, route, send, addPlugin };
    },
    /** The log line of the request that got this reply. */
    logOf: (reply) =>
      eventually(
        () =>
          proxy.gateway.logs().find((line) => line.request_id === reply.headers['x-kong-request-id']) ??
          false,
      ),
    /** That the gateway answered for this reason, and the echo service never saw the request. */
    async expectRefusal(pending, status: number, reason: string) {
      const reply = await pending;
      const id = reply.headers['x-kong-request-id'];
      expect([reply.status, (await proxy.logOf(reply)).reason]).toEqual([status, reason]);
      expect(JSON.stringify(proxy.echo.calls)).not.toContain(id);
      return reply;
    },
    /** A new consumer with an API key. */
    async keyHolder(values = {}) {
      const { admin } = proxy.gateway;
      const consumer = await admin.create('/consumers', { username: `holder-${++published}` });
      const credential = await admin.create(`/consumers/${consumer.id}/key-auth`, values);
      return { consumer, credential, key: credential.key, headers: { apikey: credential.key } };
    },
    /** What the Admin API says against an entity. */
    async complaint(path: string, entity: unknown) {
      const { status, body } = await proxy.gateway.admin.post(path, entity);
      return `${status} ${body.message}`;
    },
    connect: () => connect(Number(new URL(proxy.gateway.proxyUrl).port), '127.0.0.1'),
    /** Sends bytes as they are, and gives all that comes back until the gateway closes the connection. */
    async sendRaw(text: string) {
      const socket = proxy.connect();
      socket.write(text, 'latin1');
      return Buffer.concat(await socket.toArray()).toString('latin1');
    },
  };

  beforeAll(async () => {
    [proxy.gateway, proxy.echo] = await Promise.all([
      startGateway(typeof options === 'function' ? options() : options),
      startEcho(),
    ]);
  });
  afterAll(async () => {
    await Promise.all([proxy.echo?.stop(), ...stops.map((stop) => stop())]);
    await proxy.gateway?.stop();
  });
  return proxy;
}
