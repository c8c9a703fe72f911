import { setTimeout as sleep } from 'node:timers/promises';
import { outcomeOf, Refusal } from '../refusal.ts';

const RETRY_MS = 1000;
const WAIT_FOR_FRESHER_MS = 1000;

/** A document that is fetched on demand, renewed when old, and used for as long as renewing it fails. */
export class KeptDocument<T> {
  value: T | undefined;
  /** Why the last fetch failed, if it did. */
  failure: Refusal | undefined;
  fetchedAt = 0;
  renewAt = 0;
  readonly #fetch: () => Promise<T>;
  readonly #ttlMs: number;
  #fetching: Promise<void> | undefined;

  constructor(ttlMs: number, fetch: () => Promise<T>) {
    this.#fetch = fetch;
    this.#ttlMs = ttlMs;
  }

  /** Undefined, with `failure` set, if no fetch has succeeded yet. */
  async get(): Promise<T | undefined> {
    if (Date.now() < this.renewAt) return this.value;
    const othersAreWaiting = this.#fetching !== undefined;
    const fetching = this.renew();
    if (this.value === undefined) await fetching;
    else if (!othersAreWaiting)
      await Promise.race([fetching, sleep(WAIT_FOR_FRESHER_MS, undefined, { ref: false })]);
    return this.value;
  }

  renew(): Promise<void> {
    this.#fetching ??= this.#fetchOnce().finally(() => {
      this.#fetching = undefined;
    });
    return this.#fetching;
  }

  accept(value: T, fetchedAt: number): void {
    this.value = value;
    this.failure = undefined;
    this.fetchedAt = fetchedAt;
    this.renewAt = fetchedAt + this.#ttlMs;
  }

  async #fetchOnce(): Promise<void> {
    // Callers may have stopped waiting, so not even a fault of ours may reject.
    const outcome = await outcomeOf(this.#fetch()).catch(
      (error: Error) => new Refusal('provider_error', { detail: error.message }),
    );
    if (!(outcome instanceof Refusal)) return this.accept(outcome, Date.now());
    this.failure = outcome;
    this.renewAt = Date.now() + RETRY_MS;
  }
}
