import { once } from 'node:events';
import { connect } from 'node:net';

/** So that only the cases about timeouts meet one on a busy machine. */
export const PATIENT_REDIS = {
  session_storage: 'redis',
  session_redis_connect_timeout: 20_000,
  session_redis_read_timeout: 20_000,
  session_redis_send_timeout: 20_000,
};

export async function redisHolds(server, key: string): Promise<boolean> {
  return (await server.command('exists', key)) === '1';
}

export async function memcachedHolds({ socket, port, host }, key: string): Promise<boolean> {
  const connection = socket ? connect(socket) : connect(port, host);
  connection.write(`get ${key}\r\n`);
  const [answer] = await once(connection, 'data');
  connection.destroy();
  return String(answer).startsWith('VALUE');
}
