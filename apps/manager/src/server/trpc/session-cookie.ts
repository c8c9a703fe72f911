import { TRPC_PATH } from '../../lib/trpc-path.ts';
import type { Session } from '../services.ts';
import type { Context } from './context.ts';

const NAME = 'gatehouse_manager';

export function sessionToken({ request }: Context): string | undefined {
  return request.headers.cookie
    ?.split(/;\s*/)
    .find((cookie) => cookie.startsWith(`${NAME}=`))
    ?.slice(NAME.length + 1);
}

export function startSession(context: Context, { token, expiresAt }: Session): void {
  setCookie(context, token, expiresAt - Math.floor(Date.now() / 1000));
}

export function endSession(context: Context): void {
  setCookie(context, '', 0);
}

// Cookies ignore ports: with Path=/ this one would go to every service proxied on the same host name.
function setCookie({ request, response }: Context, value: string, maxAge: number): void {
  const secure = request.headers.origin?.startsWith('https:') ? '; Secure' : '';
  response.setHeader(
    'set-cookie',
    `${NAME}=${value}; Path=${TRPC_PATH}; Max-Age=${maxAge}; HttpOnly; SameSite=Strict${secure}`,
  );
}
