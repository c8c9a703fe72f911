import type { Unsupported } from '../../../schema/index.ts';

/** Kong 3's parameters that we lack, with the defaults that its dumps carry for features that are off. */
export const UNSUPPORTED_PARAMETERS: Unsupported = {
  cluster_cache_strategy: [],
  cluster_cache_items: 'any',
  cluster_cache_redis: 'any',
  consumer_groups_claim: [],
  consumer_groups_optional: [],
  introspection_post_args_client_headers: [],
  principals: [],
  proof_of_possession_mtls_from_header: [],
  // Both always hold here: a cookie has one subject, and the scope is part of a cached grant's key.
  session_enforce_same_subject: [true],
  token_cache_key_include_scope: [true],
  session_memcached_ssl: [],
  session_memcached_ssl_verify: [true],
  session_request_headers: [],
  session_response_headers: [],
  'redis.cloud_authentication': [],
  'redis.cluster_addresses': [],
  'redis.connection_is_proxied': [],
  'redis.keepalive_backlog': [],
  'redis.keepalive_pool_size': [256],
  'redis.sentinel_addresses': [],
  'redis.sentinel_master': [],
  'redis.sentinel_nodes': [],
  'redis.sentinel_password': [],
  'redis.sentinel_role': [],
  'redis.sentinel_username': [],
  'redis.timeout': [2000],
};
