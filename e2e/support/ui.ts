import type { Browser } from './browser.ts';

/** Calls tRPC as the UI does: a mutation with `input`, a query without. Throws a refusal. */
export async function callUi(browser: Browser, uiUrl: string, procedure: string, input?: object) {
  const { status, body, text } = await browser.request(`${uiUrl}/api/trpc/${procedure}`, { json: input });
  if (status !== 200) throw new Error(`${procedure} answered ${status}: ${text}`);
  return body.result.data;
}
