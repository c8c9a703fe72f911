import { checks, type Fields, field } from '../../../schema/index.ts';
import { off, text } from './common.ts';

const milliseconds = (what: string) =>
  field.integer({ min: 1, help: `Milliseconds to wait for ${what}. Unset, 2000.` });
const keyPrefix = (aliases: string[]) =>
  field.string({
    default: 'sessions',
    aliases,
    check: checks.matching(/^[\x21-\x7e]{1,128}$/, 'expected at most 128 ASCII characters without spaces'),
    help: 'Put in front of every key.',
  });
const PORT = { min: 1, max: 65_535 };

/** Kong 3.8 moved each `session_redis_X` to `redis.X`. */
function withKong3Names<F extends Fields>(fields: F): F {
  const entries = Object.entries(fields).map(([name, declared]) => {
    const aliases = declared.aliases ?? [];
    const moved = [name, ...aliases].map((old) => old.replace('session_redis_', 'redis.'));
    return [name, { ...declared, aliases: [...aliases, ...moved] }];
  });
  return Object.fromEntries(entries) as F;
}

export const sessionStoreFields = {
  ...field.group('Session Settings for Memcached', {
    session_memcache_prefix: keyPrefix(['session_memcached_prefix']),
    session_memcache_socket: field.string({
      aliases: ['session_memcached_socket'],
      help: 'A unix socket to use instead of host and port.',
    }),
    session_memcache_host: field.string({
      default: '127.0.0.1',
      aliases: ['session_memcached_host'],
      check: checks.hostName,
      help: "The server's host.",
    }),
    session_memcache_port: field.integer({
      ...PORT,
      default: 11_211,
      aliases: ['session_memcached_port'],
      help: "The server's port.",
    }),
  }),
  ...field.group(
    'Session Settings for Redis',
    withKong3Names({
      session_redis_prefix: keyPrefix([]),
      session_redis_socket: text('A unix socket to use instead of host and port.'),
      session_redis_host: field.string({
        default: '127.0.0.1',
        check: checks.hostName,
        help: "The server's host.",
      }),
      session_redis_port: field.integer({ ...PORT, default: 6379, help: "The server's port." }),
      session_redis_username: field.string({ referenceable: true, help: 'The ACL user to sign in as.' }),
      session_redis_password: field.string({
        secret: true,
        referenceable: true,
        help: 'The password to sign in with.',
      }),
      session_redis_auth: field.string({
        secret: true,
        help: 'The older name for the password, used when that is unset.',
      }),
      session_redis_connect_timeout: milliseconds('a connection'),
      session_redis_read_timeout: milliseconds('a session to be read'),
      session_redis_send_timeout: milliseconds('a session to be written or removed'),
      session_redis_ssl: off('Connect with TLS.'),
      session_redis_ssl_verify: off("With TLS, require a trusted certificate for the server's name."),
      session_redis_server_name: text('With TLS, the server name to ask for and to verify.'),
      session_redis_cluster_nodes: field.array(
        field.record({
          ip: field.string({
            default: '127.0.0.1',
            aliases: ['host'],
            check: checks.hostName,
            help: 'Address or host name.',
          }),
          port: field.integer({ ...PORT, default: 6379, help: 'Port.' }),
        }),
        { help: 'Some nodes of a Redis cluster, to use instead of a single server.' },
      ),
      session_redis_cluster_maxredirections: field.integer({
        min: 0,
        aliases: ['session_redis_cluster_max_redirections'],
        help: 'How often a command may be sent on to another node. Unset, 16.',
      }),
      session_redis_database: field.integer({
        default: 0,
        min: 0,
        help: 'The number of the database, on a single server.',
      }),
    }),
  ),
};
