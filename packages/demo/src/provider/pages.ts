import { escapeHtml, page } from '../page.ts';
import { DEMO_USERS } from './accounts.ts';

const SITE = 'Demo provider';

const signIns = DEMO_USERS.map(({ username, password }) => `<b>${username}</b> / <b>${password}</b>`);

export const loginPage = (action: string, rejectedName?: string) =>
  page(
    SITE,
    'Sign in',
    `${rejectedName === undefined ? '' : '<p role="alert">Wrong username or password.</p>'}
<form method="post" action="${escapeHtml(action)}">
<label for="username">Username</label>
<input id="username" name="username" value="${escapeHtml(rejectedName ?? '')}" autocomplete="username" autocapitalize="none" required autofocus>
<label for="password">Password</label>
<input id="password" name="password" type="password" autocomplete="current-password" required>
<button>Sign in</button>
</form>
<p class="soft">Try ${signIns.join(' or ')}. <a href="${escapeHtml(action)}?cancel">Cancel</a></p>`,
  );

/** An ID token hint shows that the user's own client asks, so no confirmation is needed. */
export const logoutPage = (form: string, hinted: boolean) =>
  page(
    SITE,
    'Sign out',
    `${form}<input type="hidden" form="op.logoutForm" name="logout" value="yes">
<button form="op.logoutForm">Sign out</button>${hinted ? '<script>document.forms[0].submit()</script>' : ''}`,
  );

export const signedOutPage = () => page(SITE, 'You are signed out', '<p>You can close this page.</p>');

export const errorPage = (code: string, description = '') =>
  page(
    SITE,
    'The request was refused',
    `<p role="alert">${escapeHtml(code)}</p><p>${escapeHtml(description)}</p>`,
  );
