import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

type Address = { host: string; port: number } | { path: string };

export interface RelayOptions {
  listen?: Address;
  /** Milliseconds for which to hold back what a client sends. */
  delay?(text: string, isFirst: boolean): number;
}

/** Stands before a real server, to cut it off or slow it down while the server keeps its data. */
export async function startRelay(target: Address, { listen, delay }: RelayOptions = {}) {
  const sockets = new Set<Socket>();
  let isCut = false;
  const server = createServer({ noDelay: true }, (client) => {
    if (isCut) return void client.destroy();
    const upstream = connect({ ...target, noDelay: true });
    for (const socket of [client, upstream]) {
      sockets.add(socket.on('error', () => undefined));
      socket.on('close', () => {
        for (const end of [client, upstream]) sockets.delete(end.destroy());
      });
    }
    let queue: Promise<unknown> | undefined;
    client.on('data', (chunk) => {
      const ms = delay?.(chunk.toString(), queue === undefined);
      queue = Promise.all([queue, ms && sleep(ms)]).then(() => upstream.write(chunk));
    });
    upstream.pipe(client);
  });
  await once(server.listen(listen ?? { host: '127.0.0.1', port: 0 }), 'listening');
  const cut = () => {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  return {
    port: (server.address() as AddressInfo).port,
    cut,
    restore() {
      isCut = false;
    },
    stop() {
      cut();
      server.close();
    },
  };
}
