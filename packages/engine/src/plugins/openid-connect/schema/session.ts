import { checks, field } from '../../../schema/index.ts';
import { AUTH_METHODS, off, text } from './common.ts';

/** `Default` is Kong 3's word for `off`. */
const SAME_SITE = ['Strict', 'Lax', 'None', 'off', 'Default'] as const;

const cookieName = (name: string) =>
  field.string({ default: name, check: checks.cookieName, help: "The cookie's name." });
const cookiePath = field.string({
  default: '/',
  check: checks.matching(/^\/[\x21-\x3a\x3c-\x7e]*$/, 'should start with / and hold no spaces or ";"'),
  help: "The cookie's Path attribute.",
});
const cookieDomain = field.string({
  check: checks.matching(/^[\w.-]+$/, 'expected a domain name'),
  help: "The cookie's Domain attribute. Unset, it goes to this host alone.",
});
const cookieSecure = field.boolean({
  help: 'Send the cookie over HTTPS only. Unset, it follows the scheme of the request.',
});
const sameSite = (fallback: 'off' | 'Lax', alias: string) =>
  field.choice(SAME_SITE, {
    default: fallback,
    aliases: [alias],
    help: "The cookie's SameSite attribute; off leaves it out.",
  });
const httpOnly = (alias: string) =>
  field.boolean({ default: true, aliases: [alias], help: 'Keep the cookie from scripts in the page.' });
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

export const sessionFields = {
  ...field.group('Authorization Cookie', {
    authorization_cookie_name: cookieName('authorization'),
    authorization_cookie_lifetime: field.number({
      default: 600,
      min: 1,
      aliases: ['authorization_rolling_timeout'],
      help: 'Seconds that a user has to finish a login before it starts again.',
    }),
    authorization_cookie_path: cookiePath,
    authorization_cookie_domain: cookieDomain,
    authorization_cookie_samesite: sameSite('off', 'authorization_cookie_same_site'),
    authorization_cookie_httponly: httpOnly('authorization_cookie_http_only'),
    authorization_cookie_secure: cookieSecure,
  }),
  ...field.group('Session Cookie', {
    session_cookie_name: cookieName('session'),
    session_cookie_lifetime: field.number({
      default: 3600,
      min: 0,
      aliases: ['session_rolling_timeout'],
      help: 'Seconds that a session lasts from its start or last renewal. 0 sets no limit.',
    }),
    session_cookie_idletime: field.number({
      min: 0,
      aliases: ['session_idling_timeout'],
      help: 'Seconds without a request after which a session ends. Unset or 0 sets no limit.',
    }),
    session_cookie_renew: field.number({
      default: 600,
      min: 0,
      help: 'A request renews the session when fewer seconds than this are left of it.',
    }),
    session_cookie_path: cookiePath,
    session_cookie_domain: cookieDomain,
    session_cookie_samesite: sameSite('Lax', 'session_cookie_same_site'),
    session_cookie_httponly: httpOnly('session_cookie_http_only'),
    session_cookie_secure: cookieSecure,
    session_cookie_maxsize: field.integer({
      default: 4000,
      min: 100,
      help: "Most bytes of name and value in one cookie; a larger session is split. Browsers' limit of 4096 holds regardless.",
    }),
  }),
  ...field.group('Session Settings', {
    session_secret: field.string({
      secret: true,
      referenceable: true,
      help: 'Encrypts sessions. Unset, a secret is generated for the issuer and shared by all proxies.',
    }),
    disable_session: field.array(field.choice(AUTH_METHODS), {
      help: 'Methods that start no session. Listing session stops sessions from being renewed.',
    }),
    session_strategy: field.choice(['default', 'regenerate'], {
      default: 'default',
      help: 'With regenerate, a session gets a new id each time it is renewed or refreshed.',
    }),
    session_compressor: field.choice(['none', 'zlib'], {
      default: 'none',
      help: 'Compress sessions before encrypting them.',
    }),
    session_storage: field.choice(['cookie', 'memcache', 'memcached', 'redis'], {
      default: 'cookie',
      help: 'Where sessions are kept. With Redis or memcached (either spelling), the cookie holds only an id.',
    }),
    reverify: off("Verify a session's tokens again on every request."),
  }),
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
  ...field.group('Session Settings for Redis', {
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
  }),
};
