import type { Counter, SharedState } from '@gatehouse/engine/pipeline';
import { MAX_SHARED_CHARACTERS, MAX_SHARED_ENTRIES } from '../limits.ts';
import { MemoryCounters } from './memory-counters.ts';

const SWEEP_EVERY_MS = 30_000;
const SWEEP_WHEN_FULL_MS = 1000;

/**
 * What the workers of one node agree on. When it is full it refuses new values rather than evict live
 * ones: forgetting a lock or a revoked session would let through what must be refused.
 */
export class MemoryState implements SharedState {
  readonly #entries = new Map<string, { value: string; expiresAt: number }>();
  readonly #counters = new MemoryCounters();
  #characters = 0;
  #sweptAt = performance.now();

  async get(key: string): Promise<string | undefined> {
    return this.#read(key);
  }

  async set(key: string, value: string, ttlMs: number): Promise<void> {
    this.#write(key, value, ttlMs);
  }

  async setIfAbsent(key: string, value: string, ttlMs: number): Promise<boolean> {
    if (this.#read(key) !== undefined) return false;
    this.#write(key, value, ttlMs);
    return true;
  }

  async delete(key: string): Promise<void> {
    this.#remove(key);
  }

  async consume(counters: readonly Counter[]): Promise<number[]> {
    return this.#counters.consume(counters);
  }

  #read(key: string): string | undefined {
    const entry = this.#entries.get(key);
    return entry && entry.expiresAt > performance.now() ? entry.value : undefined;
  }

  #write(key: string, value: string, ttlMs: number): void {
    const now = performance.now();
    if (now - this.#sweptAt >= (this.#fits(key, value) ? SWEEP_EVERY_MS : SWEEP_WHEN_FULL_MS))
      this.#sweep(now);
    if (!this.#fits(key, value)) throw new Error('The state that workers share is full.');
    this.#remove(key);
    this.#entries.set(key, { value, expiresAt: now + ttlMs });
    this.#characters += key.length + value.length;
  }

  #fits(key: string, value: string): boolean {
    const replaced = this.#entries.get(key);
    if (!replaced && this.#entries.size >= MAX_SHARED_ENTRIES) return false;
    const growth = value.length + (replaced ? -replaced.value.length : key.length);
    return this.#characters + growth <= MAX_SHARED_CHARACTERS;
  }

  #remove(key: string): void {
    const entry = this.#entries.get(key);
    if (entry) this.#characters -= key.length + entry.value.length;
    this.#entries.delete(key);
  }

  #sweep(now: number): void {
    this.#sweptAt = now;
    for (const [key, { expiresAt }] of this.#entries) if (expiresAt <= now) this.#remove(key);
  }
}
