import { type RequestOptions, request } from './request.ts';

/** Bodies go as JSON. For a form, pass `undefined` and `{ form }`. */
export function adminClient(baseUrl: string) {
  const send = (method: string) => (path: string, json?: unknown, options?: RequestOptions) =>
    request(baseUrl + path, { method, json, ...options });
  return {
    get: (path: string, options?: RequestOptions) => request(baseUrl + path, options),
    delete: (path: string, options?: RequestOptions) => send('DELETE')(path, undefined, options),
    post: send('POST'),
    put: send('PUT'),
    patch: send('PATCH'),
    /** For set-up: posts an entity and gives it back, or throws the API's complaint. */
    async create(path: string, entity: unknown) {
      const { status, body, text } = await send('POST')(path, entity);
      if (status >= 300) throw new Error(`POST ${path} answered ${status}: ${text}`);
      return body;
    },
  };
}

export type AdminClient = ReturnType<typeof adminClient>;
