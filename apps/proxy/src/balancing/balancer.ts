import { meetsThreshold } from '@gatehouse/engine/cluster';
import type { Target, Upstream } from '@gatehouse/engine/entities';
import type { TargetGroup } from '../network-entities.ts';
import { claimOn } from './hashing.ts';
import type { TargetStates } from './target-states.ts';

interface Member {
  readonly target: Target;
  /** How overdue its turn is. */
  credit: number;
}

const weightOf = (members: readonly Member[]) => members.reduce((sum, { target }) => sum + target.weight, 0);

function highest(members: readonly Member[], score: (member: Member) => number): Member[] {
  const scores = members.map(score);
  const best = scores.reduce((left, right) => Math.max(left, right));
  return members.filter((_, index) => scores[index] === best);
}

/** Smooth weighted round-robin: a heavy target's turns are spread among the others'. */
function nextInTurn(members: readonly Member[]): Target {
  let chosen = members[0] as Member;
  for (const member of members) {
    member.credit += member.target.weight;
    if (member.credit > chosen.credit) chosen = member;
  }
  chosen.credit -= weightOf(members);
  return chosen.target;
}

/** Chooses among one upstream's healthy targets. */
export class Balancer {
  readonly upstream: Upstream;
  readonly states: TargetStates;
  readonly #members: readonly Member[];
  readonly #slotOwners = new Map<number, Target>();
  #healthy: readonly Member[] = [];
  #knownUnhealthy: ReadonlySet<string> | null = null;

  constructor({ upstream, targets }: TargetGroup, states: TargetStates) {
    this.upstream = upstream;
    this.states = states;
    this.#members = targets.map((target) => ({ target, credit: 0 }));
  }

  /** A target that was tried is chosen again only if all were. */
  choose(slot: number | null, tried: readonly Target[]): Target | undefined {
    if (this.#knownUnhealthy !== this.states.unhealthy) this.#followHealth();
    const untried = tried.length === 0 ? [] : this.#healthy.filter(({ target }) => !tried.includes(target));
    const members = untried.length > 0 ? untried : this.#healthy;
    if (members.length === 0) return undefined;
    if (this.upstream.algorithm === 'least-connections') {
      return nextInTurn(highest(members, ({ target }) => -this.states.requestsTo(target.id) / target.weight));
    }
    if (slot === null) return nextInTurn(members);
    const isUsual = members === this.#healthy;
    const owner =
      (isUsual && this.#slotOwners.get(slot)) ||
      (highest(members, ({ target }) => claimOn(slot, target))[0] as Member).target;
    if (isUsual) this.#slotOwners.set(slot, owner);
    return owner;
  }

  #followHealth(): void {
    const { unhealthy } = this.states;
    const healthy = this.#members.filter(({ target }) => !unhealthy.has(target.id));
    const enough = meetsThreshold(
      weightOf(healthy),
      weightOf(this.#members),
      this.upstream.healthchecks.threshold,
    );
    this.#healthy = enough ? healthy : [];
    this.#knownUnhealthy = unhealthy;
    this.#slotOwners.clear();
  }
}
