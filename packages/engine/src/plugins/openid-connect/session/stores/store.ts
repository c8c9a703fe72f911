import { answerWithin } from '../../../../redis/index.ts';
import { Refusal } from '../../refusal.ts';

/** Holds sealed sessions by id. A store that cannot answer in time refuses with `session_store_unavailable`. */
export interface SessionStore {
  read(id: string): Promise<string | undefined>;
  /** `replace` writes only over a session that is still there, so that it cannot undo a logout. */
  write(id: string, sealed: string, ttlSeconds: number, mode: 'create' | 'replace'): Promise<void>;
  remove(id: string): Promise<void>;
  /** Puts an id on a user's list for so long; zero seconds takes it off. */
  list(listKey: string, id: string, ttlSeconds: number): Promise<void>;
  close(): void;
}

export const DEFAULT_TIMEOUT_MS = 2000;

export function refuseAsUnavailable({ message }: Error): never {
  throw new Refusal('session_store_unavailable', { detail: message });
}

export function withinDeadline<T>(server: string, timeoutMs: number, work: Promise<T>): Promise<T> {
  return answerWithin(server, timeoutMs, work).catch(refuseAsUnavailable);
}
