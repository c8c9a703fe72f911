import type { Logger, Resource } from '../pipeline/index.ts';
import { getOrAdd } from './maps.ts';

/** Long enough for the requests under way to finish, and for a plugin that is put back to find its caches. */
export const RESOURCE_GRACE_MS = 60_000;

interface Entry {
  resource: Resource;
  users: number;
  closing?: NodeJS.Timeout;
}

/** Caches and connections that handlers share, each closed a while after its last user is gone. */
export class ResourcePool {
  readonly #entries = new Map<string, Entry>();
  readonly #log: Logger;

  constructor(log: Logger) {
    this.#log = log;
  }

  acquire<T extends object>(key: string, create: () => T & Resource): T {
    const entry = getOrAdd(this.#entries, key, (): Entry => ({ resource: create(), users: 0 }));
    clearTimeout(entry.closing);
    entry.users++;
    return entry.resource as T;
  }

  release(key: string): void {
    const entry = this.#entries.get(key);
    if (entry && --entry.users === 0) {
      entry.closing = setTimeout(() => this.#close(key, entry), RESOURCE_GRACE_MS).unref();
    }
  }

  closeAll(): void {
    for (const [key, entry] of this.#entries) this.#close(key, entry);
  }

  #close(key: string, { resource, closing }: Entry): void {
    clearTimeout(closing);
    this.#entries.delete(key);
    try {
      resource.close?.();
    } catch (error) {
      this.#log.warn({ detail: String(error) }, 'a plugin resource did not close cleanly');
    }
  }
}
