import { parseCookies } from './cookies.ts';

/** The Manager's session. Its value is the token, a `~`, and the origin at which the admin signed in. */
export const MANAGER_COOKIE = 'gatehouse_manager';

export const managerCookieValue = (token: string, origin: string) => `${token}~${new URL(origin).origin}`;

export function readManagerCookie(header: string | undefined): { token?: string; origin?: string } {
  const [token, origin] = parseCookies(header).get(MANAGER_COOKIE)?.split('~') ?? [];
  return { token, origin };
}

/**
 * Browsers send cookies to every port of a host, so a route on the Manager's host name could collect
 * admins' sessions. The cookie passes only where the proxy stands in front of the Manager itself.
 */
export function withoutStrayManagerCookie(header: string, origin: string): string {
  // Each on its own, since a service can set a second cookie of this name.
  const isStray = (pair: string) => {
    const cookie = readManagerCookie(pair);
    return cookie.token !== undefined && cookie.origin !== origin.toLowerCase();
  };
  return header
    .split(';')
    .filter((pair) => !isStray(pair))
    .join(';')
    .trim();
}
