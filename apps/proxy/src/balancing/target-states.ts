import type { HealthSummary, Observation } from '../health/tally.ts';

/** What a worker knows of targets, by id. It outlasts changes of configuration. */
export class TargetStates {
  /** Replaced as a whole, so a balancer can tell a change at a glance. */
  unhealthy: ReadonlySet<string> = new Set();
  #doubted = new Set<string>();
  readonly #underWay = new Map<string, number>();
  readonly #report: (targetId: string, observation: Observation) => void;

  constructor(report: (targetId: string, observation: Observation) => void) {
    this.#report = report;
  }

  adopt({ unhealthy, doubted }: HealthSummary): void {
    const same = unhealthy.length === this.unhealthy.size && unhealthy.every((id) => this.unhealthy.has(id));
    if (!same) this.unhealthy = new Set(unhealthy);
    this.#doubted = new Set(doubted);
  }

  /** The primary counts. A success is news to it only after a failure, so healthy traffic sends nothing. */
  observe(targetId: string, observation: Observation): void {
    if (observation !== 'successes') this.#doubted.add(targetId);
    if (this.#doubted.has(targetId)) this.#report(targetId, observation);
  }

  requestsTo(targetId: string): number {
    return this.#underWay.get(targetId) ?? 0;
  }

  countRequest(targetId: string, step: 1 | -1): void {
    const count = this.requestsTo(targetId) + step;
    if (count === 0) this.#underWay.delete(targetId);
    else this.#underWay.set(targetId, count);
  }
}
