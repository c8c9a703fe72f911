import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { eventually } from './eventually.ts';

// Each running daemon has an exit listener.
process.setMaxListeners(100);

/** For programs that cannot be told to pick a port themselves. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function accepts(target: number | string): Promise<void> {
  const socket = typeof target === 'number' ? connect(target, '127.0.0.1') : connect(target);
  await once(socket, 'connect');
  socket.destroy();
}

/** Runs a server in the foreground, and resolves once its port or socket path takes connections. */
export async function startDaemon(
  program: string,
  args: string[],
  target: number | string,
  options: Pick<SpawnOptions, 'detached' | 'uid' | 'gid' | 'cwd'> = {},
) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  await once(child, 'spawn');
  const closed = once(child, 'close');
  const terminate = () => child.kill();
  process.once('exit', terminate);
  const stop = async (signal: NodeJS.Signals = 'SIGTERM') => {
    process.off('exit', terminate);
    child.kill(signal);
    await closed;
  };

  const state = await eventually(async () => child.exitCode ?? accepts(target).then(() => 'up')).catch(
    String,
  );
  if (state !== 'up') {
    await stop();
    throw new Error(`${program} did not start (${state}):\n${output}`);
  }
  return { pid: child.pid as number, output: () => output, stop };
}
