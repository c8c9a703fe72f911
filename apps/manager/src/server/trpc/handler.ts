import type { IncomingMessage, ServerResponse } from 'node:http';
import { nodeHTTPRequestHandler } from '@trpc/server/adapters/node-http';
import { TRPC_PATH } from '../../lib/trpc-path.ts';
import type { UiBackend } from './context.ts';
import { appRouter } from './router.ts';

const LARGEST_BODY = 1024 * 1024;

export function createTrpcHandler(backend: UiBackend) {
  return (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    response.setHeader('cache-control', 'no-store');
    return nodeHTTPRequestHandler({
      router: appRouter,
      req: request,
      res: response,
      path: new URL(request.url ?? '', 'http://ui').pathname.slice(TRPC_PATH.length + 1),
      maxBodySize: LARGEST_BODY,
      allowBatching: false,
      createContext: () => ({ ...backend, request, response }),
      onError({ error, path }) {
        if (error.code !== 'INTERNAL_SERVER_ERROR') return;
        backend.log.error({ err: error.cause ?? error, procedure: path }, 'a UI call failed');
      },
    });
  };
}
