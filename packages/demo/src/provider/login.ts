import { errors, type Provider } from 'oidc-provider';
import { readBody } from '../read-body.ts';
import type { Accounts } from './accounts.ts';
import type { DemoProviderOptions } from './options.ts';
import { errorPage, loginPage } from './pages.ts';

export const LOGIN_PATH = '/login/';

export function serveLogin(provider: Provider, accounts: Accounts, { acrOf }: DemoProviderOptions): void {
  provider.use(async (ctx, next) => {
    if (!ctx.path.startsWith(LOGIN_PATH)) return next();
    const finish = async (result: Parameters<Provider['interactionResult']>[2]) => {
      ctx.status = 303;
      ctx.redirect(await provider.interactionResult(ctx.req, ctx.res, result));
    };
    ctx.type = 'html';
    ctx.set('cache-control', 'no-store');
    try {
      const { prompt } = await provider.interactionDetails(ctx.req, ctx.res);
      if (prompt.name === 'consent') return await finish({ consent: {} });
      if ('cancel' in ctx.query) return await finish({ error: 'access_denied' });
      if (ctx.method !== 'POST') {
        ctx.body = loginPage(ctx.path);
        return;
      }
      const form = new URLSearchParams((await readBody(ctx.req)).text);
      const accountId = form.get('username') ?? '';
      if (accounts.accepts(accountId, form.get('password') ?? ''))
        return await finish({ login: { accountId, acr: acrOf?.(form) } });
      ctx.body = loginPage(ctx.path, accountId);
    } catch (error) {
      if (!(error instanceof errors.SessionNotFound)) throw error;
      ctx.status = 400;
      ctx.body = errorPage('This sign-in has expired.', 'Go back to the service and start again.');
    }
  });
}
