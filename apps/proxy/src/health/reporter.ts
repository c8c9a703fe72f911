import { isDeepStrictEqual } from 'node:util';
import { HEALTH_PATH, HEALTH_REPEAT_MS, type HealthReport } from '@gatehouse/engine/cluster';
import { callManager, type ManagerAddress } from '../call-manager.ts';

const TIMEOUT_MS = 1000;

/** Tells each manager which targets are unhealthy here. What it does not hear again, it soon forgets. */
export class HealthReporter {
  readonly #managers: readonly ManagerAddress[];
  #node = '';
  #unhealthy: string[] = [];
  #sending = Promise.resolve();
  #isWaiting = false;

  constructor(managers: readonly ManagerAddress[]) {
    this.#managers = managers;
  }

  /** Settles once the managers have heard the latest, or have had their chance. */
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
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      await Promise.allSettled(
        this.#managers.map((manager) => callManager(manager, HEALTH_PATH, { body, signal })),
      );
    });
  }
}
