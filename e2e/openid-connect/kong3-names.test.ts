import { describe, expect, it } from 'vitest';
import { useStage } from './support/index.ts';

const stage = useStage();
const ISSUER = { issuer: 'http://127.0.0.1:9/never-called' };

const RENAMES = [
  ['session_rolling_timeout', 'session_cookie_lifetime', 60],
  ['session_idling_timeout', 'session_cookie_idletime', 30],
  ['authorization_rolling_timeout', 'authorization_cookie_lifetime', 90],
  ['session_cookie_same_site', 'session_cookie_samesite', 'Strict'],
  ['authorization_cookie_same_site', 'authorization_cookie_samesite', 'Default'],
  ['session_cookie_http_only', 'session_cookie_httponly', false],
  ['authorization_cookie_http_only', 'authorization_cookie_httponly', false],
  ['session_memcached_prefix', 'session_memcache_prefix', 'p'],
  ['session_memcached_socket', 'session_memcache_socket', '/run/m.sock'],
  ['session_memcached_host', 'session_memcache_host', 'cache.test'],
  ['session_memcached_port', 'session_memcache_port', 11_212],
  ['session_redis_cluster_max_redirections', 'session_redis_cluster_maxredirections', 3],
  ['redis.cluster_max_redirections', 'session_redis_cluster_maxredirections', 4],
  ['redis.host', 'session_redis_host', 'redis.test'],
  ['redis.port', 'session_redis_port', 6380],
  ['redis.password', 'session_redis_password', 'secret'],
  ['redis.ssl', 'session_redis_ssl', true],
  ['redis.database', 'session_redis_database', 2],
];

const nested = (name, value) => name.split('.').reduceRight((inner, key) => ({ [key]: inner }), value);
const validate = (config) =>
  stage.gateway.admin.post('/schemas/plugins/validate', {
    name: 'openid-connect',
    config: { ...ISSUER, ...config },
  });

describe.concurrent("Kong 3's names", () => {
  it.each(RENAMES)('takes %s for %s, in JSON and in a form', async (alias, name, value) => {
    const site = await stage.site({ ...ISSUER, ...nested(alias, value) });
    expect(site.plugin.config[name]).toEqual(value);
    await site.configure({ [name]: null });
    const form = { [`config.${alias}`]: String(value) };
    const { body } = await stage.gateway.admin.patch(`/plugins/${site.plugin.id}`, undefined, { form });
    expect(body.config).toEqual(site.plugin.config);
  });

  it('takes both names while they agree, and refuses a contradiction', async () => {
    expect((await validate({ session_redis_port: 6380, redis: { port: 6380, host: null } })).status).toBe(
      200,
    );
    const { body } = await validate({ session_redis_port: 6380, redis: { port: 6381 } });
    expect(body.message).toContain("'session_redis_port' is given under two names with different values");
  });

  it('accepts what it lacks while that is off', async () => {
    const { status, text } = await validate({
      cluster_cache_strategy: 'off',
      cluster_cache_redis: { host: '127.0.0.1', port: 6379 },
      consumer_groups_claim: null,
      consumer_groups_optional: false,
      principals: { enabled: false, directory: 'default' },
      redis: { keepalive_pool_size: 256, sentinel_nodes: null, connection_is_proxied: false },
    });
    expect(status, text).toBe(200);
  });

  it('refuses by name what it lacks once that is on, and what it has never heard of', async () => {
    const { body } = await validate({
      cluster_cache_strategy: 'redis',
      consumer_groups_claim: ['groups'],
      redis: { sentinel_master: 'main', hots: 'x' },
    });
    const refusal = expect.stringContaining('does not support');
    expect(body.fields.config).toEqual({
      cluster_cache_strategy: refusal,
      consumer_groups_claim: refusal,
      'redis.sentinel_master': refusal,
      'redis.hots': expect.stringContaining('unknown field'),
    });
  });
});
