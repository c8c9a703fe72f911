import { setTimeout as sleep } from 'node:timers/promises';
import { ServiceError } from '../errors.ts';
import type { ConnectedProxy } from '../services.ts';
import type { Roster } from './roster.ts';

const WRITE_WAIT_MS = 2000;
const RECHECK_MS = 20;
/** How long a node may take between an answer and its next question, which is when it applies a revision. */
const GRACE_MS = 5000;
const MOST_NODES = 1000;

export type ProxyFacts = Omit<ConnectedProxy, 'last_seen'>;

interface Node extends ProxyFacts {
  polling: boolean;
  /** Known from the roster, and not from a poll of its own. */
  hearsay: boolean;
  seenAt: number;
}

/** The proxies that follow this manager or another on its database, and the revision that each serves. */
export class ProxyRegistry {
  readonly #nodes = new Map<string, Node>();
  readonly #waiters = new Set<() => void>();
  #roster: Roster | undefined;

  keepIn(roster: Roster): Promise<void> {
    this.#roster = roster;
    return roster.sync();
  }

  /** Notes an open poll. Call the result when it ends, saying whether the node was still there. */
  polls(proxy: ProxyFacts): (answered: boolean) => void {
    if (!this.#nodes.has(proxy.node) && this.#connected().length >= MOST_NODES) {
      throw new ServiceError('throttled', `A manager serves at most ${MOST_NODES} proxies`);
    }
    const node = { ...proxy, polling: true, hearsay: false, seenAt: Date.now() };
    this.#nodes.set(node.node, node);
    this.#roster?.polled(proxy);
    this.#announce();
    return (answered) => {
      Object.assign(node, { polling: false, seenAt: Date.now() });
      if (!answered && this.#nodes.get(node.node) === node) this.forget(node.node);
    };
  }

  heardOf(proxy: ProxyFacts): void {
    if (this.#nodes.get(proxy.node)?.polling) return;
    this.#nodes.set(proxy.node, { ...proxy, polling: false, hearsay: true, seenAt: Date.now() });
    this.#announce();
  }

  /** Drops the nodes that another manager has struck off, and gives all that remain. */
  keepHearsayOf(listed: ReadonlyMap<string, unknown>): ReadonlyMap<string, unknown> {
    for (const { node, hearsay } of this.#connected())
      if (hearsay && !listed.has(node)) this.#nodes.delete(node);
    return this.#nodes;
  }

  /** A node that is ahead of the database serves what a restore has undone, so it has yet to catch up. */
  discountBeyond(newest: number): void {
    for (const node of this.#nodes.values()) if (node.revision > newest) node.revision = 0;
  }

  forget(node: string): void {
    this.#nodes.delete(node);
    void this.#roster?.sync();
    this.#announce();
  }

  list(): ConnectedProxy[] {
    return this.#connected().map(({ polling, hearsay, seenAt, ...proxy }) => ({
      ...proxy,
      last_seen: Math.floor((polling ? Date.now() : seenAt) / 1000),
    }));
  }

  /** Resolves with the number of proxies that still lag when the time is up. */
  async waitUntilServed(revision: number): Promise<number> {
    const deadline = performance.now() + WRITE_WAIT_MS;
    const roster = this.#roster?.shared ? this.#roster : undefined;
    if (roster) await Promise.race([roster.sync(), sleep(WRITE_WAIT_MS, null, { ref: false })]);
    for (;;) {
      const lagging = this.#connected().filter((node) => node.revision < revision);
      const left = deadline - performance.now();
      if (lagging.length === 0 || left <= 0) return lagging.length;
      if (lagging.some(({ hearsay }) => hearsay)) void roster?.sync();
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
