import { LRUCache } from 'lru-cache';
import type { AdapterFactory, AdapterPayload } from 'oidc-provider';

export const MAX_RECORDS = 20_000;

/** oidc-provider's own memory store is small and warns on use. It checks expiry itself. */
export function memoryStorage(): AdapterFactory {
  return () => {
    const records = new LRUCache<string, AdapterPayload>({ max: MAX_RECORDS });
    return {
      upsert: async (id, payload) => void records.set(id, payload),
      find: async (id) => records.get(id),
      findByUid: async (uid) => records.find((record) => record.uid === uid),
      findByUserCode: async (code) => records.find((record) => record.userCode === code),
      destroy: async (id) => void records.delete(id),
      async consume(id) {
        const record = records.get(id);
        if (record) record.consumed = Math.floor(Date.now() / 1000);
      },
      async revokeByGrantId(grantId) {
        for (const [id, record] of [...records]) if (record.grantId === grantId) records.delete(id);
      },
    };
  };
}
