import { LRUCache } from 'lru-cache';
import { answerLookups } from '../metrics.ts';
import { outcomeOf, Refusal } from '../refusal.ts';
import type { Config } from '../schema/index.ts';
import { lifetimeMs, refusalLifetimeMs, resurrectionMs } from './cache-policy.ts';

const ANSWER_BYTES = 16 * 1024 * 1024;
const MOST_REFUSALS = 2000;
const ENTRY_OVERHEAD_BYTES = 400;
const RETRY_DURING_OUTAGE_MS = 2000;

export interface Loaded<T> {
  value: T;
  /** The lifetime that the answer names for itself. */
  lifetimeMs?: number | undefined;
  /** The expiry of the token concerned. No setting keeps an answer past it. */
  notAfter?: number | undefined;
}

export interface Cached<T> {
  value: T;
  /** Until when whatever is derived from the value holds. */
  until: number;
}

interface Entry extends Loaded<unknown> {
  storedAt: number;
  retryAt: number;
}

/**
 * Providers' answers, for one workspace. Times are judged when an entry is read, by the settings of the
 * plugin instance that reads it. Refusals are kept apart, so that junk tokens cannot push out good answers.
 */
export class AnswerCache {
  readonly #answers = new LRUCache<string, Entry>({
    maxSize: ANSWER_BYTES,
    sizeCalculation: (entry) => JSON.stringify(entry.value).length * 2 + ENTRY_OVERHEAD_BYTES,
  });
  readonly #refusals = new LRUCache<string, { refusal: Refusal; storedAt: number }>({ max: MOST_REFUSALS });
  readonly #loading = new Map<string, Promise<Entry | Refusal>>();

  /** A null key asks the provider every time. */
  async get<T>(config: Config, key: string | null, load: () => Promise<Loaded<T>>): Promise<Cached<T>> {
    if (key === null) return { value: (await load()).value, until: 0 };
    const refused = this.#refusals.get(key);
    if (refused && Date.now() < refused.storedAt + refusalLifetimeMs(config)) {
      answerLookups.hits.value++;
      throw refused.refusal;
    }

    const kept = this.#answers.get(key);
    const keptUntil = (extraMs: number) => (kept ? endOf(config, kept, extraMs) : 0);
    const until = Math.max(keptUntil(0), Math.min(kept?.retryAt ?? 0, keptUntil(resurrectionMs(config))));
    if (kept && Date.now() < until) {
      answerLookups.hits.value++;
      return { value: kept.value as T, until };
    }

    answerLookups.misses.value++;
    const outcome = await this.#loadOnce(key, load);
    if (!(outcome instanceof Refusal)) return { value: outcome.value as T, until: endOf(config, outcome, 0) };
    if (!kept || !outcome.isOutage || Date.now() >= keptUntil(resurrectionMs(config))) throw outcome;
    kept.retryAt = Date.now() + RETRY_DURING_OUTAGE_MS;
    return { value: kept.value as T, until: 0 };
  }

  forget(key: string): void {
    this.#answers.delete(key);
  }

  #loadOnce(key: string, load: () => Promise<Loaded<unknown>>): Promise<Entry | Refusal> {
    let loading = this.#loading.get(key);
    if (!loading) {
      loading = this.#load(key, load).finally(() => this.#loading.delete(key));
      this.#loading.set(key, loading);
    }
    return loading;
  }

  async #load(key: string, load: () => Promise<Loaded<unknown>>): Promise<Entry | Refusal> {
    const outcome = await outcomeOf(load());
    if (!(outcome instanceof Refusal)) {
      const entry = { ...outcome, storedAt: Date.now(), retryAt: 0 };
      this.#answers.set(key, entry);
      this.#refusals.delete(key);
      return entry;
    }
    if (outcome.status < 500) {
      this.#answers.delete(key);
      this.#refusals.set(key, { refusal: outcome, storedAt: Date.now() });
    }
    return outcome;
  }
}

function endOf(config: Config, entry: Entry, extraMs: number): number {
  return Math.min(
    entry.storedAt + lifetimeMs(config, entry.lifetimeMs) + extraMs,
    entry.notAfter ?? Infinity,
  );
}
