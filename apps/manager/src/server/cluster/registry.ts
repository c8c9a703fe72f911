import { ServiceError } from '../errors.ts';
import type { ConnectedProxy } from '../services.ts';

const WRITE_WAIT_MS = 2000;
const RECHECK_MS = 100;
/** How long a node may take between an answer and its next question, which is when it applies a revision. */
const GRACE_MS = 5000;
const MOST_NODES = 1000;

interface Node extends Omit<ConnectedProxy, 'last_seen'> {
  polling: boolean;
  seenAt: number;
}

/** The proxies that follow this manager, and the revision that each serves. */
export class ProxyRegistry {
  readonly #nodes = new Map<string, Node>();
  readonly #waiters = new Set<() => void>();

  /** Notes an open poll. Call the result when it ends, saying whether the node was still there. */
  polls(proxy: Omit<ConnectedProxy, 'last_seen'>): (answered: boolean) => void {
    if (!this.#nodes.has(proxy.node) && this.#connected().length >= MOST_NODES) {
      throw new ServiceError('throttled', `A manager serves at most ${MOST_NODES} proxies`);
    }
    const node = { ...proxy, polling: true, seenAt: Date.now() };
    this.#nodes.set(node.node, node);
    this.#announce();
    return (answered) => {
      Object.assign(node, { polling: false, seenAt: Date.now() });
      if (!answered && this.#nodes.get(node.node) === node) this.forget(node.node);
    };
  }

  forget(node: string): void {
    this.#nodes.delete(node);
    this.#announce();
  }

  list(): ConnectedProxy[] {
    return this.#connected().map(({ polling, seenAt, ...proxy }) => ({
      ...proxy,
      last_seen: Math.floor((polling ? Date.now() : seenAt) / 1000),
    }));
  }

  /** Resolves with the number of proxies that still lag when the time is up. */
  async waitUntilServed(revision: number): Promise<number> {
    const deadline = performance.now() + WRITE_WAIT_MS;
    for (;;) {
      const lagging = this.#connected().filter((node) => node.revision < revision).length;
      const left = deadline - performance.now();
      if (lagging === 0 || left <= 0) return lagging;
      await this.#nextChange(Math.min(left, RECHECK_MS));
    }
  }

  #connected(): Node[] {
    for (const { node, polling, seenAt } of this.#nodes.values()) {
      if (!polling && Date.now() - seenAt > GRACE_MS) this.#nodes.delete(node);
    }
    return [...this.#nodes.values()];
  }

  #nextChange(timeout: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.#waiters.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, timeout);
      this.#waiters.add(wake);
    });
  }

  #announce(): void {
    for (const wake of this.#waiters) wake();
  }
}
