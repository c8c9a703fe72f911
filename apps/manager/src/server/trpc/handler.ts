import type { IncomingMessage, ServerResponse } from 'node:http';
import { FILE_LIMITS } from '@gatehouse/engine/declarative';
import { nodeHTTPRequestHandler } from '@trpc/server/adapters/node-http';
import { TRPC_PATH } from '../../lib/trpc-path.ts';
import type { UiBackend } from './context.ts';
import { appRouter } from './router.ts';

const LARGEST_BODY = 1024 * 1024;
/** Leaves room for base64. The body is read only once the caller is known to be signed in. */
const LARGEST_UPLOAD = 2 * FILE_LIMITS.bytes;

export function createTrpcHandler(backend: UiBackend) {
  return (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    response.setHeader('cache-control', 'no-store');
    const path = new URL(request.url ?? '', 'http://ui').pathname.slice(TRPC_PATH.length + 1);
    return nodeHTTPRequestHandler({
      router: appRouter,
      req: request,
      res: response,
      path,
      maxBodySize: path.startsWith('declarative.') ? LARGEST_UPLOAD : LARGEST_BODY,
      allowBatching: false,
      createContext: () => ({ ...backend, request, response }),
      onError({ error }) {
        if (error.code !== 'INTERNAL_SERVER_ERROR') return;
        backend.log.error({ err: error.cause ?? error, procedure: path }, 'a UI call failed');
      },
    });
  };
}
