import http, { type IncomingHttpHeaders, type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';
import { text as readText } from 'node:stream/consumers';

export interface RequestOptions {
  /** POST when there is a body, otherwise GET. */
  method?: string;
  headers?: OutgoingHttpHeaders;
  body?: string | Buffer;
  json?: unknown;
  form?: Record<string, string> | [string, string][] | string;
  /** Verifies an HTTPS server against this authority. Without it, any certificate passes. */
  ca?: string;
  /** A certificate to show. */
  client?: { cert: string; key: string };
  signal?: AbortSignal;
  /** Another loopback address to call from. */
  localAddress?: string;
}

export interface Reply {
  url: string;
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
  /** Parsed when the reply is JSON, otherwise the text. */
  // biome-ignore lint/suspicious/noExplicitAny: tests reach into replies of every shape
  body: any;
}

function encodeBody({ json, form, body }: RequestOptions): { type?: string; body?: string | Buffer } {
  if (json !== undefined) return { type: 'application/json', body: JSON.stringify(json) };
  if (form === undefined) return { body };
  return { type: 'application/x-www-form-urlencoded', body: new URLSearchParams(form).toString() };
}

/** One request on a connection of its own. It follows no redirect and sends path and headers as written. */
export async function request(url: string, options: RequestOptions = {}): Promise<Reply> {
  const { type, body } = encodeBody(options);
  const chunked = Object.keys(options.headers ?? {}).some((name) => /^transfer-encoding$/i.test(name));
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    (url.startsWith('https:') ? https : http)
      .request(url, {
        method: options.method ?? (body === undefined ? 'GET' : 'POST'),
        path: url.replace(/^\w+:\/\/[^/?#]+\/?/, '/').replace(/#.*/, ''),
        headers: {
          ...(type && { 'content-type': type }),
          ...(body !== undefined && !chunked && { 'content-length': Buffer.byteLength(body) }),
          ...options.headers,
        },
        agent: false,
        maxHeaderSize: 256 * 1024,
        ca: options.ca,
        rejectUnauthorized: options.ca !== undefined,
        cert: options.client?.cert,
        key: options.client?.key,
        signal: options.signal,
        localAddress: options.localAddress,
      })
      .on('response', resolve)
      .on('error', reject)
      .end(body);
  });
  const text = await readText(response);
  const isJson = text !== '' && /[/+]json\b/.test(response.headers['content-type'] ?? '');
  const { statusCode: status = 0, headers } = response;
  return { url, status, headers, text, body: isJson ? JSON.parse(text) : text };
}

export const bearer = (token: string) => ({ authorization: `Bearer ${token}` });

export const basic = (name: string, secret: string) => ({
  authorization: `Basic ${Buffer.from(`${name}:${secret}`).toString('base64')}`,
});
