/** The first value of each name, which is the one with the longest Path. */
export function parseCookies(header: string | undefined): Map<string, string> {
  const cookies = new Map<string, string>();
  if (header === undefined) return cookies;
  for (const pair of header.split(';')) {
    const equals = pair.indexOf('=');
    if (equals < 0) continue;
    const name = pair.slice(0, equals).trim();
    if (!cookies.has(name)) cookies.set(name, pair.slice(equals + 1).trim());
  }
  return cookies;
}

/** A Cookie header less some cookies, the others untouched. */
export function withoutCookies(header: string, unwanted: (name: string) => boolean): string {
  return header
    .split(';')
    .filter((pair) => !unwanted(pair.slice(0, Math.max(pair.indexOf('='), 0)).trim()))
    .join(';')
    .trim();
}

export interface CookieAttributes {
  path: string;
  domain: string | null;
  sameSite: 'Strict' | 'Lax' | 'None' | null;
  httpOnly: boolean;
  secure: boolean;
  /** Seconds. Without it the cookie lasts until the browser closes. */
  maxAge?: number;
}

/** What follows `name=value` in a Set-Cookie header. */
export function formatCookieAttributes({
  path,
  domain,
  sameSite,
  httpOnly,
  secure,
  maxAge,
}: CookieAttributes): string {
  let text = `; Path=${path}`;
  if (domain) text += `; Domain=${domain}`;
  if (maxAge !== undefined) text += `; Max-Age=${Math.ceil(maxAge)}`;
  if (maxAge === 0) text += '; Expires=Thu, 01 Jan 1970 00:00:01 GMT';
  if (sameSite) text += `; SameSite=${sameSite}`;
  if (secure) text += '; Secure';
  return httpOnly ? `${text}; HttpOnly` : text;
}
