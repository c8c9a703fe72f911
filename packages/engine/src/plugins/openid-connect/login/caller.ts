import type { Exchange } from '../../../pipeline/index.ts';

const JSON_TYPE = /^\s*application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i;

export function acceptsHtml(exchange: Exchange): boolean {
  return exchange.header('accept')?.includes('text/html') ?? false;
}

/** Whether a redirect to a login page could only confuse the caller. */
export function isScript(exchange: Exchange): boolean {
  const mode = exchange.header('sec-fetch-mode');
  if (mode !== undefined) return mode !== 'navigate';
  // Android's web views put the app's package name in X-Requested-With, on navigations too.
  const requestedWith = exchange.header('x-requested-with');
  if (requestedWith !== undefined && !(requestedWith.includes('.') && acceptsHtml(exchange))) return true;
  return (
    exchange
      .header('accept')
      ?.split(',')
      .every((type) => JSON_TYPE.test(type)) ?? false
  );
}

export function isPreflight(exchange: Exchange): boolean {
  const { method, headers } = exchange.request;
  return (
    method === 'OPTIONS' &&
    headers.origin !== undefined &&
    headers['access-control-request-method'] !== undefined
  );
}
