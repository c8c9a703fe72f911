import { type Stall, StallError } from './failures.ts';

/** One timer for whichever side a call is waiting on. */
export class StallWatch {
  readonly #owner: { abort(error: Error): void };
  #timer: NodeJS.Timeout | null = null;
  #stall: Stall = 'read_timeout';
  #milliseconds = 0;

  constructor(owner: { abort(error: Error): void }) {
    this.#owner = owner;
  }

  /** Starts the wait afresh. */
  expect(stall: Stall, milliseconds: number): void {
    this.#stall = stall;
    if (this.#timer !== null && milliseconds === this.#milliseconds) {
      this.#timer.refresh();
      return;
    }
    this.stop();
    this.#milliseconds = milliseconds;
    this.#timer = setTimeout(StallWatch.#expire, milliseconds, this);
  }

  stop(): void {
    if (this.#timer !== null) clearTimeout(this.#timer);
    this.#timer = null;
  }

  static #expire(watch: StallWatch): void {
    watch.#owner.abort(new StallError(watch.#stall, watch.#milliseconds));
  }
}
