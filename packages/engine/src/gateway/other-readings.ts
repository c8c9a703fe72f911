import type { Exchange } from '../pipeline/index.ts';
import { normalizePath, type RouteQuery, withTarget } from '../router/index.ts';
import type { Gateway } from './gateway.ts';
import type { LinkedRoute } from './route-table.ts';

const READ_DIFFERENTLY = /;|%2F|%5C/;

/** Servlet containers drop `;parameters`, and many other servers take `%2F` or a backslash for a slash. */
function otherReadings(path: string): Set<string | null> {
  const cut = (text: string) => text.replace(/;[^/]*/g, '');
  const split = (text: string) => text.replace(/%2F|%5C/g, '/');
  return new Set([cut(path), split(path), cut(split(path)), split(cut(path))].map(normalizePath));
}

const sameServer = ({ service: one }: LinkedRoute, { service: other }: LinkedRoute) =>
  one?.host === other?.host && one?.port === other?.port;

/** Whether the service could take the path for one of another route, whose plugins this request would miss. */
export function missesPlugins(
  gateway: Gateway,
  query: RouteQuery,
  linked: LinkedRoute,
  exchange: Exchange,
): boolean {
  if (!READ_DIFFERENTLY.test(query.path)) return false;
  const running = new Set([undefined, ...linked.chain.map((step) => step.select(exchange))]);
  return [...otherReadings(query.path)].some((path) => {
    if (path === null) return true;
    const other = gateway.route(withTarget(query, query.method, path))?.linked;
    return (
      other !== undefined &&
      sameServer(linked, other) &&
      other.chain.some((step) => !running.has(step.select(exchange)))
    );
  });
}
