/** Carries "revision N is out" to whoever waits for it. A notice may be lost, so waits must also time out. */
export interface RevisionNotices {
  publish(revision: number): void;
  /** Returns the way to unsubscribe. */
  subscribe(listener: (revision: number) => void): () => void;
}

/** For a manager that runs alone. */
export function createLocalNotices(): RevisionNotices {
  const listeners = new Set<(revision: number) => void>();
  return {
    publish(revision) {
      for (const listener of listeners) listener(revision);
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}
