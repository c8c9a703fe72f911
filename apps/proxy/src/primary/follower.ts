import { setTimeout as sleep } from 'node:timers/promises';
import type { ConfigUpdate } from '@gatehouse/engine/cluster';
import { describeError, type Log } from '../log.ts';
import type { Configuration } from './configuration.ts';
import type { ManagerClient } from './manager-client.ts';
import type { SavedConfiguration } from './saved-configuration.ts';

const LONG_POLL_MS = 20_000;
const SHORTEST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1000;

export interface FollowerParts {
  manager: ManagerClient;
  configuration: Configuration;
  saved: SavedConfiguration;
  /** Settles once every worker serves the update. */
  serve(update: ConfigUpdate): Promise<void>;
  log: Log;
}

/** Keeps the node on the manager's newest revision, and on the last one it knew while the manager is down. */
export class Follower {
  readonly #parts: FollowerParts;
  readonly #stopping = new AbortController();
  #connected = false;
  #lastFailure: string | null = null;

  constructor(parts: FollowerParts) {
    this.#parts = parts;
  }

  get connected(): boolean {
    return this.#connected;
  }

  async run(): Promise<void> {
    const { signal } = this.#stopping;
    let pause = SHORTEST_PAUSE_MS;
    while (!signal.aborted) {
      const askedAt = performance.now();
      try {
        const changed = await this.#poll(signal);
        pause = SHORTEST_PAUSE_MS;
        // A manager that is stopping answers at once with nothing new.
        if (changed || performance.now() - askedAt > pause) continue;
      } catch (error) {
        if (signal.aborted) return;
        await this.#failed(describeError(error));
        pause = Math.min(pause * 2, LONGEST_PAUSE_MS);
      }
      await sleep(pause * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => {});
    }
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all([this.#parts.manager.leave(), this.#parts.saved.flush()]);
  }

  async #poll(signal: AbortSignal): Promise<boolean> {
    const { manager, configuration, saved, log } = this.#parts;
    const { version } = configuration;
    const wait = this.#connected ? LONG_POLL_MS : 0;
    const update = await manager.changes(
      { since: version?.revision ?? 0, sinceId: version?.revisionId ?? '', wait },
      signal,
    );
    if (this.#lastFailure !== null) log.info('manager reached');
    this.#connected = true;
    this.#lastFailure = null;
    if (update.revision === version?.revision && update.revisionId === version.revisionId) return wait === 0;
    const served = this.#adopt(update);
    saved.saveSoon(() => configuration.snapshot());
    await served;
    log.debug({ revision: update.revision, changes: update.changes.length }, 'revision served');
    return true;
  }

  async #failed(detail: string): Promise<void> {
    const { configuration, saved, log } = this.#parts;
    const isFirst = this.#lastFailure === null;
    if (detail !== this.#lastFailure) log.warn({ detail }, 'cannot follow the manager; trying again');
    this.#connected = false;
    this.#lastFailure = detail;
    const fallback = isFirst && configuration.version === null ? await saved.load() : null;
    if (!fallback) return;
    await this.#adopt(fallback);
    log.warn({ revision: fallback.revision }, 'serving the saved configuration');
  }

  #adopt(update: ConfigUpdate): Promise<void> {
    this.#parts.configuration.apply(update);
    return this.#parts.serve(update);
  }
}
