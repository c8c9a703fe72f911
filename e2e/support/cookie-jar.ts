export interface Cookie {
  name: string;
  value: string;
  domain: string;
  hostOnly: boolean;
  path: string;
  secure: boolean;
  expiresAt: number;
}

/** Browsers drop a cookie whose name and value pass this size. */
const MAX_COOKIE_BYTES = 4096;

const splitPair = (text: string): [string, string] => {
  const [name = '', ...rest] = text.split('=');
  return [name.trim(), rest.join('=').trim()];
};

function parse(line: string, url: URL): Cookie {
  const [[name, value] = ['', ''], ...rest] = line.split(';').map(splitPair);
  const attributes = new Map(rest.map(([key, text]) => [key.toLowerCase(), text]));
  const maxAge = attributes.get('max-age');
  const expires = attributes.get('expires');
  const fixedEnd = expires ? Date.parse(expires) : Number.POSITIVE_INFINITY;
  return {
    name,
    value,
    domain: attributes.get('domain')?.replace(/^\./, '') || url.hostname,
    hostOnly: !attributes.get('domain'),
    path: attributes.get('path') || url.pathname.replace(/\/[^/]*$/, '') || '/',
    secure: attributes.has('secure'),
    expiresAt: maxAge ? Date.now() + Number(maxAge) * 1000 : fixedEnd,
  };
}

const coversHost = ({ domain, hostOnly }: Cookie, host: string) =>
  host === domain || (!hostOnly && host.endsWith(`.${domain}`));

const coversPath = ({ path }: Cookie, requested: string) =>
  requested === path || requested.startsWith(path.endsWith('/') ? path : `${path}/`);

/** RFC 6265 storage. As in a browser, ports share cookies. SameSite is left to the tests in Chromium. */
export class CookieJar {
  readonly #cookies = new Map<string, Cookie>();

  store(url: string, setCookieLines: string[] = []): void {
    const from = new URL(url);
    for (const cookie of setCookieLines.map((line) => parse(line, from))) {
      if (cookie.name.length + cookie.value.length > MAX_COOKIE_BYTES) continue;
      if (coversHost(cookie, from.hostname))
        this.#cookies.set(`${cookie.domain};${cookie.path};${cookie.name}`, cookie);
    }
  }

  all(): Cookie[] {
    return [...this.#cookies.values()].filter((cookie) => cookie.expiresAt > Date.now());
  }

  get(name: string): Cookie | undefined {
    return this.all().find((cookie) => cookie.name === name);
  }

  clear(): void {
    this.#cookies.clear();
  }

  /** The Cookie header for a request to `url`. */
  header(url: string): string {
    const { hostname, pathname, protocol } = new URL(url);
    return this.all()
      .filter((cookie) => coversHost(cookie, hostname) && coversPath(cookie, pathname))
      .filter((cookie) => !cookie.secure || protocol === 'https:')
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ name, value }) => `${name}=${value}`)
      .join('; ');
  }
}
