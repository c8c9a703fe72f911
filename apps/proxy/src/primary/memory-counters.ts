import type { Counter } from '@gatehouse/engine/pipeline';
import { MAX_COUNTERS } from '../limits.ts';

const SWEEP_EVERY_MS = 10_000;
const SWEEP_WHEN_FULL_MS = 1000;

/** One node's rate counters. They have room of their own, so that a crowd of callers cannot keep logins out. */
export class MemoryCounters {
  readonly #entries = new Map<string, { count: number; expiresAt: number }>();
  #sweptAt = performance.now();

  consume(counters: readonly Counter[]): number[] {
    const now = performance.now();
    const isFull = () => this.#entries.size >= MAX_COUNTERS;
    if (now - this.#sweptAt >= (isFull() ? SWEEP_WHEN_FULL_MS : SWEEP_EVERY_MS)) this.#sweep(now);
    const found = counters.map(({ key, limit, ttlMs }) => {
      const kept = this.#entries.get(key);
      return {
        key,
        limit,
        entry: kept && kept.expiresAt > now ? kept : { count: 0, expiresAt: now + ttlMs },
      };
    });
    const counts = found.map(({ entry }) => entry.count);
    if (found.some(({ entry, limit }) => entry.count >= limit)) return counts;
    if (isFull() && found.some(({ key }) => !this.#entries.has(key))) {
      throw new Error(`This node already has ${MAX_COUNTERS} rate counters.`);
    }
    for (const { key, entry } of found) {
      if (entry.count++ === 0) this.#entries.set(key, entry);
    }
    return counts;
  }

  #sweep(now: number): void {
    this.#sweptAt = now;
    for (const [key, { expiresAt }] of this.#entries) if (expiresAt <= now) this.#entries.delete(key);
  }
}
