import type { IncomingMessage } from 'node:http';
import { parse as parseQuery } from 'node:querystring';
import { listen, type ServerOptions } from '../listen.ts';
import { readBody } from '../read-body.ts';
import { echoPage } from './page.ts';

export interface EchoedRequest {
  method: string;
  url: string;
  /** As received: neither decoded nor normalised. */
  path: string;
  args: Record<string, string | string[] | undefined>;
  /** Names are in Title-Case, and repeated headers are joined with commas. */
  headers: Record<string, string>;
  body: string;
  bodyBytes: number;
}

export interface EchoOptions extends ServerOptions {
  onRequest?(request: EchoedRequest): void;
}

const titleCase = (name: string) => name.replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase());

function describe(request: IncomingMessage, scheme: string): EchoedRequest {
  const target = request.url ?? '/';
  const [path = '', ...query] = target.split('?');
  const headers = Object.entries(request.headersDistinct).map(([name, values = []]) => [
    titleCase(name),
    values.join(', '),
  ]);
  return {
    method: request.method ?? 'GET',
    url: `${scheme}://${request.headers.host}${target}`,
    path,
    args: { ...parseQuery(query.join('?')) },
    headers: Object.fromEntries(headers),
    body: '',
    bodyBytes: 0,
  };
}

/** Answers every request with a description of it: a page for browsers, JSON for all others. */
export async function startEchoService(options: EchoOptions = {}) {
  const { server, url, port, stop } = await listen(options);
  server.on('request', async (request, response) => {
    const echoed = describe(request, options.tls ? 'https' : 'http');
    // Before the body, so that a request which is cut off still counts as a call.
    options.onRequest?.(echoed);
    try {
      ({ text: echoed.body, bytes: echoed.bodyBytes } = await readBody(request));
    } catch {
      return void response.destroy();
    }
    const html = request.headers.accept?.includes('text/html');
    response.setHeader('content-type', html ? 'text/html; charset=utf-8' : 'application/json');
    response.setHeader('cache-control', 'no-store');
    response.end(html ? echoPage(echoed) : `${JSON.stringify(echoed, null, 2)}\n`);
  });
  return { url, port, stop };
}
