import type { Upstream } from '@gatehouse/engine/entities';

/** Named as the settings that say how many of each are decisive. */
export type Observation = 'successes' | 'tcp_failures' | 'timeouts' | 'http_failures';

/** The part that active and passive checks have in common. */
export type CheckRules = Upstream['healthchecks']['passive'];

/** Ids of targets. */
export interface HealthSummary {
  unhealthy: string[];
  /** The unhealthy, and those whose last observation was a failure. */
  doubted: string[];
}

/** Undefined for a status that is on neither list. */
export function classifyStatus(
  status: number,
  { type, healthy, unhealthy }: CheckRules,
): Observation | undefined {
  if (type === 'tcp') return 'successes';
  if (unhealthy.http_statuses.includes(status)) return 'http_failures';
  return healthy.http_statuses.includes(status) ? 'successes' : undefined;
}

/** One target's health, and the run of successes or failures that may change it. */
export class Tally {
  healthy = true;
  #run: Partial<Record<Observation, number>> = {};

  get doubted(): boolean {
    return !this.healthy || (this.#run.successes === undefined && Object.keys(this.#run).length > 0);
  }

  add(observation: Observation, { healthy, unhealthy }: CheckRules): void {
    const isSuccess = observation === 'successes';
    if (isSuccess !== (this.#run.successes !== undefined)) this.#run = {};
    const count = (this.#run[observation] ?? 0) + 1;
    this.#run[observation] = count;
    const decisive = isSuccess ? healthy.successes : unhealthy[observation];
    if (decisive > 0 && count >= decisive) this.healthy = isSuccess;
  }

  mark(healthy: boolean): void {
    this.healthy = healthy;
    this.#run = {};
  }
}
