import type { Route } from '@gatehouse/engine/entities';
import type { ListenAddress } from '@gatehouse/engine/process';

export interface ProxyListeners {
  http: ListenAddress | null;
  https: ListenAddress | null;
}

const MOST_URLS = 4;

/** Characters that make a path a regular expression, with or without the leading `~`. */
const NOT_LITERAL = /[^\w.\-~/%]|^~/;

/** The host name by which this browser reaches a listener on the manager's machine. */
export function hostOf({ host }: ListenAddress, pageHost: string): string {
  if (host === '0.0.0.0' || host === '::') return pageHost;
  return host.includes(':') ? `[${host}]` : host;
}

/** URLs that a browser could open to reach the route. Wildcards and regular expressions give none. */
export function routeUrls(route: Route, listeners: ProxyListeners, pageHost: string): string[] {
  const schemes = route.snis?.length ? (['https'] as const) : (['http', 'https'] as const);
  const scheme = schemes.find((name) => route.protocols.includes(name) && listeners[name]);
  const listener = scheme && listeners[scheme];
  const needsMore =
    Object.keys(route.headers ?? {}).length > 0 || (route.methods?.length && !route.methods.includes('GET'));
  if (!listener || needsMore) return [];
  const named = route.hosts?.length ? route.hosts : route.snis;
  const hosts = named?.length ? named.filter((host) => !host.includes('*')) : [hostOf(listener, pageHost)];
  const paths = route.paths?.length ? route.paths.filter((path) => !NOT_LITERAL.test(path)) : ['/'];
  return hosts
    .slice(0, MOST_URLS)
    .flatMap((host) =>
      paths.map((path) => `${scheme}://${/:\d+$/.test(host) ? host : `${host}:${listener.port}`}${path}`),
    )
    .flatMap((url) => {
      try {
        return new URL(url).href;
      } catch {
        return [];
      }
    })
    .slice(0, MOST_URLS);
}
