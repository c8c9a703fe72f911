import { isDeepStrictEqual } from 'node:util';
import type { ConfigUpdate } from '@gatehouse/engine/cluster';
import { type HealthMark, healthMarks } from '@gatehouse/engine/entities';
import type { VaultFiles } from '@gatehouse/engine/gateway';
import type { Log } from '../log.ts';
import { NetworkEntities } from '../network-entities.ts';
import { keyPairsOf } from '../tls/key-pairs.ts';
import { ActiveChecks, type Watched } from './active-checks.ts';
import { checkTarget } from './check-target.ts';
import { type HealthSummary, type Observation, Tally } from './tally.ts';

interface Parts {
  files: VaultFiles | undefined;
  log: Log;
  changed(summary: HealthSummary): void;
}

/** The node's one opinion of each target. It lives in the primary, so a target is checked once, not by each worker. */
export class HealthMonitor {
  readonly #parts: Parts;
  readonly #entities = new NetworkEntities();
  readonly #checks = new ActiveChecks((watched) => this.#check(watched));
  #watched = new Map<string, Watched>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  apply(update: ConfigUpdate): void {
    if (this.#entities.apply(update)) this.#followTargets();
    // The marks in a whole configuration are of the past.
    if (update.full) return;
    for (const { kind, entity } of update.changes) {
      if (kind !== healthMarks.kind || !entity) continue;
      const { target_id, healthy } = entity as HealthMark;
      this.#record(this.#watched.get(target_id), 'marked by an operator', ({ tally }) => tally.mark(healthy));
    }
  }

  /** What a worker saw of a client's request. */
  observe(targetId: string, observation: Observation): void {
    this.#record(this.#watched.get(targetId), `passive check: ${observation}`, ({ tally, upstream }) =>
      tally.add(observation, upstream.healthchecks.passive),
    );
  }

  stop(): void {
    for (const watched of this.#watched.values()) this.#checks.cancel(watched);
  }

  #followTargets(): void {
    const earlier = this.#watched;
    this.#watched = new Map();
    for (const { upstream, targets } of this.#entities.groups) {
      for (const target of targets) {
        const old = earlier.get(target.id);
        const goesOn =
          old?.target.target === target.target &&
          isDeepStrictEqual(old.upstream.healthchecks, upstream.healthchecks);
        const watched = goesOn
          ? Object.assign(old, { upstream, target })
          : { upstream, target, tally: new Tally() };
        this.#watched.set(target.id, watched);
        if (goesOn) earlier.delete(target.id);
        else this.#checks.schedule(watched);
      }
    }
    for (const gone of earlier.values()) this.#checks.cancel(gone);
    if (earlier.size > 0) this.#announce();
  }

  async #check(watched: Watched): Promise<void> {
    const { upstream, target } = watched;
    const id = upstream.client_certificate?.id;
    const keyPairs = () => (id ? keyPairsOf(this.#entities.certificate(id), this.#parts.files) : undefined);
    const { observation, detail } = await checkTarget(upstream, target, keyPairs);
    if (!observation || this.#watched.get(target.id) !== watched) return;
    this.#record(watched, `active check: ${detail}`, ({ tally }) =>
      tally.add(observation, upstream.healthchecks.active),
    );
  }

  #record(watched: Watched | undefined, detail: string, change: (watched: Watched) => void): void {
    if (!watched) return;
    const { tally, upstream, target } = watched;
    const { healthy, doubted } = tally;
    change(watched);
    if (tally.healthy !== healthy) {
      const line = { upstream: upstream.name, target: target.target, detail };
      if (tally.healthy) this.#parts.log.info(line, 'target is healthy');
      else this.#parts.log.warn(line, 'target is unhealthy');
      this.#checks.schedule(watched);
    }
    if (tally.healthy !== healthy || tally.doubted !== doubted) this.#announce();
  }

  #announce(): void {
    const doubted = [...this.#watched.values()].filter(({ tally }) => tally.doubted);
    this.#parts.changed({
      unhealthy: doubted.flatMap(({ tally, target }) => (tally.healthy ? [] : target.id)),
      doubted: doubted.map(({ target }) => target.id),
    });
  }
}
