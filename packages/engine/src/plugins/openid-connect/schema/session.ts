import { checks, field } from '../../../schema/index.ts';
import { AUTH_METHODS, off, seconds } from './common.ts';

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
    session_absolute_timeout: seconds(
      'Seconds after its start at which a session ends, renewed or not. Unset or 0 sets no limit.',
    ),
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
  ...field.group('Remembered Sessions', {
    session_remember: off(
      'Keep sessions when the browser closes. The three settings below then take the place of the cookie name, lifetime, absolute timeout and idle time.',
    ),
    session_remember_cookie_name: cookieName('remember'),
    session_remember_rolling_timeout: field.number({
      default: 604_800,
      min: 0,
      help: 'Seconds that a remembered session lasts from its last renewal. 0 sets no limit.',
    }),
    session_remember_absolute_timeout: field.number({
      default: 2_592_000,
      min: 0,
      help: 'Seconds after its start at which a remembered session ends. 0 sets no limit.',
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
    session_audience: field.string({
      default: 'default',
      help: 'A session is good only on routes with the same value here.',
    }),
    session_bind: field.array(field.choice(['ip', 'scheme', 'user-agent']), {
      help: 'What must stay as it was when the session began.',
    }),
    session_hash_storage_key: off('In Redis or memcached, keep a session under a digest of its id.'),
    session_store_metadata: off(
      "In Redis or memcached, also list each user's session keys under prefix:audience:subject, the last two in base64url. In a key too long for memcached, their SHA-256 stands for them.",
    ),
    session_hash_subject: off("In that list's key, use a digest of the subject."),
    reverify: off("Verify a session's tokens again on every request."),
  }),
};
