import { isDeepStrictEqual } from 'node:util';
import { HEALTH_PATH, HEALTH_REPEAT_MS, type HealthReport } from '@gatehouse/engine/cluster';
import { callManager, type ManagerAddress } from '../call-manager.ts';

const TIMEOUT_MS = 1000;

/** Tells the manager which targets are unhealthy here. What it does not hear again, it soon forgets. */
export class HealthReporter {
  readonly #manager: ManagerAddress;
  #node = '';
  #unhealthy: string[] = [];
  #sending = Promise.resolve();
  #isWaiting = false;

  constructor(manager: ManagerAddress) {
    this.#manager = manager;
  }

  /** Settles once the manager has heard the latest, or has had its chance. */
  get sent(): Promise<void> {
    return this.#sending;
  }

  /** The first report replaces that of the process before this one. */
  start(node: string): void {
    this.#node = node;
    this.#send();
    setInterval(() => this.#unhealthy.length > 0 && this.#send(), HEALTH_REPEAT_MS).unref();
  }

  update(unhealthy: string[]): void {
    if (isDeepStrictEqual(unhealthy, this.#unhealthy)) return;
    this.#unhealthy = unhealthy;
    this.#send();
  }

  #send(): void {
    if (this.#isWaiting) return;
    this.#isWaiting = true;
    this.#sending = this.#sending.then(async () => {
      this.#isWaiting = false;
      const body: HealthReport = { node: this.#node, unhealthy: this.#unhealthy };
      // The follower logs a manager that is away.
      await callManager(this.#manager, HEALTH_PATH, { body, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(
        () => {},
      );
    });
  }
}
