import { fingerprint } from '../../../../crypto/index.ts';
import type { PluginContext } from '../../../../pipeline/index.ts';
import type { Config } from '../../schema/index.ts';
import { MemcachedStore, memcachedSettingsOf } from './memcached.ts';
import { RedisStore, redisSettingsOf } from './redis.ts';
import type { SessionStore } from './store.ts';

export type { SessionStore };

/** Null for cookie storage. Connections are made on first use. */
export function openSessionStore(
  config: Config,
  context: Pick<PluginContext, 'resource'>,
): SessionStore | null {
  if (config.session_storage === 'cookie') return null;
  if (config.session_storage === 'redis') {
    const settings = redisSettingsOf(config);
    return context.resource(`oidc redis ${fingerprint(settings)}`, () => new RedisStore(settings));
  }
  const settings = memcachedSettingsOf(config);
  return context.resource(`oidc memcached ${fingerprint(settings)}`, () => new MemcachedStore(settings));
}
