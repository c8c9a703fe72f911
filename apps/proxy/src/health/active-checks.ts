import type { Target, Upstream } from '@gatehouse/engine/entities';
import type { Tally } from './tally.ts';

/** A target under observation. A change to its address or its upstream's checks makes a new one. */
export interface Watched {
  upstream: Upstream;
  target: Target;
  readonly tally: Tally;
}

/** Times the active checks, and holds each upstream to its `concurrency`. */
export class ActiveChecks {
  readonly #check: (watched: Watched) => Promise<void>;
  /** Null while a check is waiting or under way. */
  readonly #timers = new Map<Watched, NodeJS.Timeout | null>();
  readonly #lines = new Map<string, { running: number; waiting: Watched[] }>();

  constructor(check: (watched: Watched) => Promise<void>) {
    this.#check = check;
  }

  /** Starts the interval that suits the target's health, unless the end of a check is about to. */
  schedule(watched: Watched): void {
    if (this.#timers.get(watched) === null) return;
    this.cancel(watched);
    const { interval } =
      watched.upstream.healthchecks.active[watched.tally.healthy ? 'healthy' : 'unhealthy'];
    if (interval > 0)
      this.#timers.set(watched, setTimeout(() => this.#due(watched), interval * 1000).unref());
  }

  cancel(watched: Watched): void {
    clearTimeout(this.#timers.get(watched) ?? undefined);
    this.#timers.delete(watched);
  }

  async #due(watched: Watched): Promise<void> {
    const { id, healthchecks } = watched.upstream;
    const line = this.#lines.get(id) ?? { running: 0, waiting: [] };
    this.#lines.set(id, line);
    this.#timers.set(watched, null);
    line.waiting.push(watched);
    if (line.running >= healthchecks.active.concurrency) return;
    line.running++;
    for (let next = line.waiting.shift(); next; next = line.waiting.shift()) {
      if (this.#timers.has(next)) await this.#check(next);
      if (this.#timers.delete(next)) this.schedule(next);
    }
    if (--line.running === 0) this.#lines.delete(id);
  }
}
