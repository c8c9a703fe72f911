import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort, startDaemon } from './daemon.ts';
import { removeFolder, tempFolder } from './paths.ts';

/** A real memcached. It listens on a port, or with `socket: true` on a Unix socket, never on both. */
export async function startMemcached(options: { socket?: boolean; port?: number } = {}) {
  const folder = tempFolder('memcached');
  const socket = options.socket ? join(folder, 'memcached.sock') : '';
  const port = socket ? 0 : (options.port ?? (await freePort()));
  const where = socket ? ['-s', socket] : ['-l', '127.0.0.1', '-p', String(port)];
  const daemon = await startDaemon(
    'memcached',
    ['-u', userInfo().username, '-t', '1', ...where],
    socket || port,
  );
  return {
    host: '127.0.0.1',
    port,
    socket,
    async stop() {
      await daemon.stop('SIGKILL');
      removeFolder(folder);
    },
  };
}
