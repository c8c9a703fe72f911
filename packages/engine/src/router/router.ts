import {
  type Candidate,
  candidatesOf,
  matchedLength,
  outranks,
  type RouteQuery,
  type RouteRules,
} from './candidate.ts';
import { PrefixTree } from './prefix-tree.ts';

export interface RouteMatch<T> {
  readonly candidate: Candidate<T>;
  /** How many characters of the path matched, which is what `strip_path` removes. */
  readonly length: number;
}

/** Finds the route for a request by host, then by path prefix. Routes come and go one at a time. */
export class Router<T> {
  readonly #treesByHost = new Map<string, PrefixTree<T>>();
  readonly #candidatesByRoute = new Map<string, Candidate<T>[]>();
  // Kinds of host that no route uses cost a request nothing.
  #wildcardHosts = 0;
  #hostsWithPort = 0;

  /** Adds or replaces a route. If one of its patterns does not parse, it throws and changes nothing. */
  set(route: RouteRules, sequence: number, target: T): void {
    const candidates = candidatesOf(route, sequence, target);
    this.delete(route.id);
    this.#candidatesByRoute.set(route.id, candidates);
    for (const candidate of candidates) {
      const tree = this.#treesByHost.get(candidate.hostKey) ?? new PrefixTree();
      this.#treesByHost.set(candidate.hostKey, tree);
      tree.add(candidate);
      this.#count(candidate.hostKey, 1);
    }
  }

  delete(routeId: string): void {
    for (const candidate of this.#candidatesByRoute.get(routeId) ?? []) {
      const tree = this.#treesByHost.get(candidate.hostKey);
      tree?.remove(candidate);
      if (tree?.isEmpty) this.#treesByHost.delete(candidate.hostKey);
      this.#count(candidate.hostKey, -1);
    }
    this.#candidatesByRoute.delete(routeId);
  }

  match(query: RouteQuery): RouteMatch<T> | null {
    const { hostname } = query;
    let best = this.#searchHost(hostname, query, null);
    if (this.#wildcardHosts > 0) {
      for (let dot = hostname.indexOf('.'); dot !== -1; dot = hostname.indexOf('.', dot + 1)) {
        best = this.#searchHost(`*${hostname.slice(dot)}`, query, best);
        best = this.#searchHost(`${hostname.slice(0, dot)}.*`, query, best);
      }
    }
    return this.#searchTree('', query, best);
  }

  #searchHost(name: string, query: RouteQuery, best: RouteMatch<T> | null): RouteMatch<T> | null {
    const found = this.#searchTree(name, query, best);
    return this.#hostsWithPort > 0 ? this.#searchTree(`${name}:${query.port}`, query, found) : found;
  }

  #searchTree(hostKey: string, query: RouteQuery, bestSoFar: RouteMatch<T> | null): RouteMatch<T> | null {
    let best = bestSoFar;
    let offset = 0;
    for (
      let node = this.#treesByHost.get(hostKey);
      node !== undefined;
      node = node.next(query.path, offset)
    ) {
      offset += node.length;
      for (const candidate of node.candidates) {
        if (best !== null && !outranks(candidate, best.candidate)) break;
        const length = matchedLength(candidate, query);
        if (length >= 0) best = { candidate, length };
      }
    }
    return best;
  }

  #count(hostKey: string, change: number): void {
    if (hostKey.includes('*')) this.#wildcardHosts += change;
    if (/:\d+$/.test(hostKey)) this.#hostsWithPort += change;
  }
}
