import { SESSIONS_PATH, type SessionReport } from '@gatehouse/engine/cluster';
import type { Logger, SessionRecord, SessionRegistry } from '@gatehouse/engine/pipeline';
import { LRUCache } from 'lru-cache';
import { callManager, type ManagerAddress } from '../call-manager.ts';
import { MAX_PENDING_SESSION_REPORTS } from '../limits.ts';
import { describeError } from '../log.ts';

const BATCH = 200;
const PAUSE_MS = 100;
const TIMEOUT_MS = 10_000;
const RETRY_MS = 1000;
const UNUSED_SESSION_GAP_MS = 10_000;

/** Reports sessions to the manager in batches, and holds on to reports while it is down. */
export class SessionReporter {
  readonly #manager: ManagerAddress;
  readonly #log: Logger;
  readonly #reported = new LRUCache<string, true>({ max: 20_000, ttl: 3_600_000 });
  readonly #records: SessionReport[] = [];
  readonly #endings: SessionReport[] = [];
  #busy = false;

  constructor(manager: ManagerAddress, log: Logger) {
    this.#manager = manager;
    this.#log = log;
  }

  forWorkspace(workspaceId: string): SessionRegistry {
    return {
      record: (session, { used }) => this.#record(workspaceId, session, used),
      end: async (ending) => {
        const report = { workspaceId, ending };
        await this.#post([report]).catch((error) => {
          const kept = !ending.onlyIfListed && this.#queue(this.#endings, report);
          this.#log.error({ detail: describeError(error), retrying: kept }, 'could not store a sign-out');
          throw error;
        });
      },
    };
  }

  #record(workspaceId: string, session: SessionRecord, used: boolean): void {
    const key = `${session.id} ${session.expiresAt}`;
    // A script that sends its password each time starts a session each time, and never uses one.
    const caller = `${workspaceId} ${session.subject}`;
    if (this.#reported.has(key) || (!used && this.#reported.has(caller))) return;
    if (!used) this.#reported.set(caller, true, { ttl: UNUSED_SESSION_GAP_MS });
    if (this.#queue(this.#records, { workspaceId, session })) this.#reported.set(key, true);
  }

  #queue(queue: SessionReport[], report: SessionReport): boolean {
    if (queue.length >= MAX_PENDING_SESSION_REPORTS) return false;
    queue.push(report);
    if (!this.#busy) void this.#send();
    return true;
  }

  async #post(body: SessionReport[]): Promise<void> {
    const { status, text } = await callManager(this.#manager, SESSIONS_PATH, {
      body,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (status !== 204) throw new Error(`The manager answered ${status}: ${text}`);
  }

  async #send(): Promise<void> {
    const queue = this.#endings.length > 0 ? this.#endings : this.#records;
    this.#busy = queue.length > 0;
    if (!this.#busy) return;
    const batch = queue.slice(0, BATCH);
    const sent = await this.#post(batch).then(
      () => true,
      () => false,
    );
    if (sent) queue.splice(0, batch.length);
    setTimeout(() => this.#send(), sent ? PAUSE_MS : RETRY_MS).unref();
  }
}
