import type { ConfigUpdate, Probe, ProbeAnswer } from '@gatehouse/engine/cluster';
import type { SharedState } from '@gatehouse/engine/pipeline';
import type { HealthSummary, Observation } from '../health/tally.ts';
import { MAX_WAITING_CONNECTIONS } from '../limits.ts';
import type { Log } from '../log.ts';
import type { WorkerSettings } from '../messages.ts';
import type { Batch } from '../metrics/batch.ts';
import type { Configuration } from './configuration.ts';
import { type Connection, WorkerProcess } from './worker-process.ts';

const SHORTEST_RESTART_DELAY_MS = 50;
const LONGEST_RESTART_DELAY_MS = 5000;

export interface PoolParts {
  settings: WorkerSettings;
  configuration: Configuration;
  shared: SharedState;
  log: Log;
  recorded(batch: Batch): void;
  observed(targetId: string, observation: Observation): void;
}

/**
 * Keeps the workers running and deals connections to them in turn. Unlike with node:cluster, the listeners
 * belong to the primary, so they stay open and connections wait while no worker is up.
 */
export class WorkerPool {
  readonly #parts: PoolParts;
  /** The one that has waited longest for a connection comes first. */
  readonly #workers = new Set<WorkerProcess>();
  readonly #waiting: Connection[] = [];
  readonly #restarts = new Set<NodeJS.Timeout>();
  #onDealt: (() => void) | null = null;
  #health: HealthSummary = { unhealthy: [], doubted: [] };
  #stopping = false;

  constructor(parts: PoolParts) {
    this.#parts = parts;
  }

  get servingPids(): number[] {
    return [...this.#workers].flatMap(({ isServing, pid }) => (isServing && pid ? pid : []));
  }

  async start(count: number): Promise<void> {
    await Promise.all(Array.from({ length: count }, () => this.#spawn(SHORTEST_RESTART_DELAY_MS)));
    if (this.servingPids.length === 0) throw new Error('No proxy worker could start.');
  }

  async serve(update: ConfigUpdate): Promise<void> {
    await Promise.all([...this.#workers].map((worker) => worker.apply({ type: 'update', update })));
  }

  tellHealth(summary: HealthSummary): void {
    this.#health = summary;
    for (const worker of this.#workers) worker.tellHealth(summary);
  }

  async probe(probe: Probe): Promise<ProbeAnswer> {
    const worker = [...this.#workers].find(({ isServing }) => isServing);
    return worker ? worker.probe(probe) : { error: 'The proxy has no worker that is serving.' };
  }

  accept(connection: Connection): void {
    if (this.#waiting.length >= MAX_WAITING_CONNECTIONS) connection.socket.destroy();
    else this.#waiting.push(connection);
    this.#deal();
  }

  async stop(): Promise<void> {
    this.#stopping = true;
    for (const timer of this.#restarts) clearTimeout(timer);
    await new Promise<void>((resolve) => {
      this.#onDealt = resolve;
      setTimeout(resolve, 1000).unref();
      this.#deal();
    });
    for (const { socket } of this.#waiting.splice(0)) socket.destroy();
    await Promise.all([...this.#workers].map((worker) => worker.stop()));
  }

  #deal(): void {
    for (const worker of this.#workers) {
      if (!worker.isFree) continue;
      const connection = this.#waiting.shift();
      if (!connection) break;
      worker.offer(connection);
      this.#workers.delete(worker);
      this.#workers.add(worker);
    }
    if (this.#waiting.length === 0) this.#onDealt?.();
  }

  #spawn(restartDelay: number): Promise<void> {
    const { settings, configuration, shared, log, recorded, observed } = this.#parts;
    const startedAt = performance.now();
    const worker: WorkerProcess = new WorkerProcess(shared, {
      recorded,
      observed,
      free: () => this.#deal(),
      exited: (cause, untaken) => {
        this.#workers.delete(worker);
        if (untaken && this.#stopping) untaken.socket.destroy();
        if (this.#stopping) return;
        if (untaken) this.accept(untaken);
        log.error({ worker: worker.pid, cause }, 'worker ended; starting another');
        const ranWell = performance.now() - startedAt > LONGEST_RESTART_DELAY_MS;
        this.#restart(ranWell ? SHORTEST_RESTART_DELAY_MS : restartDelay);
      },
    });
    this.#workers.add(worker);
    const started = worker.apply({ type: 'start', settings, configuration: configuration.snapshot() });
    worker.tellHealth(this.#health);
    return started;
  }

  #restart(delay: number): void {
    const timer = setTimeout(() => {
      this.#restarts.delete(timer);
      void this.#spawn(Math.min(delay * 2, LONGEST_RESTART_DELAY_MS));
    }, delay);
    this.#restarts.add(timer);
  }
}
