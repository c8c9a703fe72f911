import type { InboundRequest, Reply } from '../http/index.ts';
import { Exchange } from '../pipeline/index.ts';
import { type RouteQuery, withTarget } from '../router/index.ts';
import type { Gateway } from './gateway.ts';
import type { LinkedRoute } from './route-table.ts';

const WELL_KNOWN = /^\/\.well-known\/([^/]+)(\/.*)?$/;

export interface WellKnownAnswer {
  linked: LinkedRoute;
  reply: Promise<Reply>;
}

/** `/.well-known/NAME/api` is about `/api`, so the plugins of the route for `/api` get to answer it. */
export function answerWellKnown(
  gateway: Gateway,
  request: InboundRequest & RouteQuery,
): WellKnownAnswer | undefined {
  const [, name, path = ''] = (request.method === 'GET' && WELL_KNOWN.exec(request.path)) || [];
  if (name === undefined) return undefined;
  const direct = gateway.route(request);
  // A workspace with a route for this very path keeps it.
  const owner = direct && direct.matchedLength > 1 ? direct.linked.workspaceId : undefined;
  // An MCP server's route may take only POST.
  for (const method of ['GET', 'POST']) {
    const linked = gateway.route(withTarget(request, method, path || '/'))?.linked;
    if (!linked || (owner !== undefined && owner !== linked.workspaceId)) continue;
    const exchange = new Exchange(request, linked.route, linked.service);
    for (const step of linked.chain) {
      const reply = step.select(exchange)?.wellKnown?.(name, request.origin + path);
      if (reply) return { linked, reply };
    }
  }
  return undefined;
}
