import type { Socket } from 'node:net';
import { CLIENT_TIMEOUT_MS } from '../limits.ts';

/** Joins two sockets until one closes, or until nothing has moved either way for `idleMs`. */
export function tunnel(client: Socket, service: Socket, idleMs: number): void {
  for (const [from, to] of [
    [client, service],
    [service, client],
  ] as const) {
    from.on('error', () => from.destroy());
    from.on('close', () => {
      if (to.destroyed) return;
      to.setTimeout(CLIENT_TIMEOUT_MS, () => to.destroy());
      to.destroySoon();
    });
    from.pipe(to);
  }
  service.setTimeout(idleMs, () => service.destroy());
}
