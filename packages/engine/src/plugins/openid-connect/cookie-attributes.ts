import { formatCookieAttributes } from '../../http/index.ts';
import type { Config } from './schema/index.ts';

export function cookieAttributes(
  config: Config,
  cookie: 'session' | 'authorization',
  scheme: 'http' | 'https',
  maxAge?: number,
): string {
  const sameSite = config[`${cookie}_cookie_samesite`];
  return formatCookieAttributes({
    path: config[`${cookie}_cookie_path`],
    domain: config[`${cookie}_cookie_domain`],
    sameSite: sameSite === 'off' || sameSite === 'Default' ? null : sameSite,
    httpOnly: config[`${cookie}_cookie_httponly`],
    secure: config[`${cookie}_cookie_secure`] ?? scheme === 'https',
    ...(maxAge !== undefined && { maxAge }),
  });
}
