import { expect } from 'vitest';
import {
  Browser,
  basic,
  bearer,
  type Realm,
  type Reply,
  type RequestOptions,
  request,
  type Site,
  type Stage,
} from '../../support/index.ts';

/** Asks for a 401 in place of a login. */
export const SCRIPT = { accept: 'application/json' };
export const JOHN = basic('john', 'doe');

export type Call = RequestOptions & { suffix?: string };

/** `served` if the service got the request. Otherwise the status and the logged reason. */
async function outcomeOf(site: Site, pending: Reply | Promise<Reply>): Promise<string> {
  const reply = await pending;
  const id = reply.headers['x-kong-request-id'];
  if (!site.calls().some((call) => call.headers['X-Kong-Request-Id'] === id))
    return `${reply.status} ${(await site.logOf(reply)).reason}`;
  expect(reply.status, 'the status of a request that reached the service').toBe(200);
  return 'served';
}

/** What a case can do as a client, and see as the service or the provider. */
export function createScene(stage: Stage, site: Site, realm: Realm, id: string) {
  const browser = new Browser();
  const call = ({ suffix = '', headers, ...options }: Call = {}) =>
    request(site.url + suffix, { ...options, headers: { ...SCRIPT, ...headers } });
  const resume = ({ suffix = '', headers, ...options }: Call = {}) =>
    browser.request(site.url + suffix, { ...options, headers: { ...SCRIPT, ...headers } });
  const callWith = (token: string, options: Call = {}) =>
    call({ ...options, headers: { ...bearer(token), ...options.headers } });
  return {
    stage,
    realm,
    id,
    browser,
    url: site.url,
    /** With another plugin on the route for as long as `use` takes. */
    async withPlugin(name: string, config: object, use: () => Promise<Reply>) {
      const plugin = await site.addPlugin(name, config);
      return use().finally(() => stage.gateway.admin.delete(`/plugins/${plugin.id}`));
    },
    /** As a script without cookies. */
    call,
    callWith,
    /** With a new access token that has these claims. */
    callAs: async (claims = {}, options: Call = {}) => callWith(await realm.accessToken(claims), options),
    /** As a script in the browser, with its cookies. */
    resume,
    /** Starts the browser's session in one request, with the password grant. */
    signIn: (options: Call = {}) => resume({ ...options, headers: { ...JOHN, ...options.headers } }),
    /** The redirect to the provider. */
    startLogin: (suffix = '') => browser.request(site.url + suffix),
    /** A login up to the gateway's answer to the callback, which is not followed. */
    async login(suffix = '') {
      let reply = await browser.request(site.url + suffix);
      for (const _ of ['provider', 'callback']) reply = await browser.request(reply.headers.location);
      return reply;
    },
    outcome: (pending: Reply | Promise<Reply>) => outcomeOf(site, pending),
    /** The provider's latest request at an endpoint. */
    sent: (endpoint: string) => realm.requestsTo(endpoint).at(-1),
    count: (endpoint: string) => realm.requestsTo(endpoint).length,
  };
}

export type Scene = ReturnType<typeof createScene>;
