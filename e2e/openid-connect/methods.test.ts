import { once } from 'node:events';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  Browser,
  basic,
  bearer,
  eventually,
  fetchTokens,
  request,
  SERVICE_CLIENT,
  useStage,
} from './support/index.ts';

const stage = useStage({ tls: true });
const BASE = { refresh_token_param_name: 'refresh_token' };
const USER = { username: 'john', password: 'doe' };
const MACHINE = { client_id: SERVICE_CLIENT.id, client_secret: SERVICE_CLIENT.secret };

let provider;
let tokens;
let ownToken;
let cookie;

async function tokenOfOauth2Plugin() {
  const { admin, proxyTlsUrl } = stage.gateway;
  await admin.create('/services', { name: 'issuing', url: stage.echo.url });
  await admin.create('/services/issuing/routes', { paths: ['/issuing'] });
  const config = { enable_client_credentials: true, global_credentials: true };
  await admin.create('/services/issuing/plugins', { name: 'oauth2', config });
  await admin.create('/consumers', { username: 'owner' });
  const client = { client_id: 'application', client_secret: 'secret' };
  await admin.create('/consumers/owner/oauth2', { name: 'application', ...client });
  const form = { grant_type: 'client_credentials', ...client };
  return (await request(`${proxyTlsUrl}/issuing/oauth2/token`, { form })).body.access_token;
}

beforeAll(async () => {
  [provider, ownToken] = await Promise.all([stage.provider(), tokenOfOauth2Plugin()]);
  tokens = await fetchTokens(provider);
  const site = await stage.siteFor(provider);
  const browser = new Browser();
  await browser.login(site.url, 'jane');
  cookie = `session=${browser.cookies.get('session').value}`;
});

const withQuery = (site, fields, options) => request(`${site.url}?${new URLSearchParams(fields)}`, options);

describe.concurrent('the search order', () => {
  const CALLERS = {
    session: 'jane',
    bearer: 'john',
    kong_oauth2: 'application',
    introspection: 'john',
    userinfo: 'john',
    refresh_token: 'john',
    password: 'john',
    client_credentials: 'service',
    authorization_code: 'jane',
  };
  const ORDER = Object.keys(CALLERS);

  it.each(ORDER)('takes %s before all that follow it, however auth_methods lists them', async (method) => {
    const site = await stage.siteFor(provider, {
      ...BASE,
      auth_methods: ORDER.slice(ORDER.indexOf(method)).reverse(),
    });
    const access_token = method === 'kong_oauth2' ? ownToken : tokens.access_token;
    const fields = { ...MACHINE, ...USER, refresh_token: tokens.refresh_token, access_token };
    const reply =
      method === 'authorization_code'
        ? await new Browser().login(`${site.url}?${new URLSearchParams(fields)}`, 'jane')
        : await withQuery(site, fields, { headers: { cookie } });
    expect(reply.body.headers['X-Credential-Identifier']).toBe(CALLERS[method]);
    expect((await site.logOf(reply)).reason).toBe(method);
  });

  it.each([
    [{ access_token: 'wrong', ...USER }, 'token_inactive'],
    [{ refresh_token: 'wrong', ...USER }, 'grant_refused'],
    [{ ...USER, password: 'wrong', ...MACHINE }, 'grant_refused'],
    [{ ...MACHINE, client_secret: 'wrong' }, 'grant_refused'],
  ])('stops at the first credential, though it is bad: %o', async (fields, reason) => {
    const site = await stage.siteFor(provider, BASE);
    await site.expectRefusal(withQuery(site, fields), 401, reason);
  });

  it('takes Basic client credentials that are percent-encoded, as RFC 6749 asks', async () => {
    const site = await stage.siteFor(provider, { auth_methods: ['client_credentials'] });
    const headers = basic('%73ervice', SERVICE_CLIENT.secret.replaceAll('-', '%2D'));
    expect((await site.request({ headers })).body.headers?.['X-Credential-Identifier']).toBe('service');
  });

  it('tries Basic credentials as a user and then as a client', async () => {
    const site = await stage.siteFor(provider);
    for (const [name, secret] of [Object.values(USER), Object.values(MACHINE)]) {
      const { body } = await site.request({ headers: basic(name, secret) });
      expect(body.headers['X-Credential-Identifier']).toBe(name);
    }
    await site.expectRefusal(site.request({ headers: basic('john', 'wrong') }), 401, 'grant_refused');
  });
});

describe.concurrent.each([true, false])('with hide_credentials=%s', (hides) => {
  const CREDENTIALS = {
    'an access token': () => ({ access_token: tokens.access_token }),
    'a refresh token': () => ({ refresh_token: tokens.refresh_token }),
    'a password': () => USER,
    "a client's secret": () => MACHINE,
  };
  const part = ([name, value]) =>
    `--edge\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
  const FORMATS = {
    'application/x-www-form-urlencoded': (fields) => new URLSearchParams(fields).toString(),
    'application/json': JSON.stringify,
    'multipart/form-data; boundary=edge': (fields) =>
      `${Object.entries(fields).map(part).join('')}--edge--\r\n`,
  };
  const around = (credential) => ({ before: 'é & "ü"', ...credential, after: 'a=b' });
  let site;

  beforeAll(async () => {
    site = await stage.siteFor(provider, {
      ...BASE,
      hide_credentials: hides,
      upstream_access_token_header: null,
      bearer_token_param_type: ['header', 'query', 'body', 'cookie'],
      bearer_token_cookie_name: 'token',
    });
  });

  it.each(Object.keys(CREDENTIALS))(
    'the service gets the rest of a query or body that holds %s',
    async (kind) => {
      const sent = around(CREDENTIALS[kind]());
      const expected = hides ? around({}) : sent;
      expect((await withQuery(site, sent)).body.args).toEqual(expected);
      for (const [type, encode] of Object.entries(FORMATS)) {
        const { body } = await site.request({ headers: { 'content-type': type }, body: encode(sent) });
        expect(body.body).toBe(encode(expected));
        expect(body.headers['Content-Length']).toBe(String(Buffer.byteLength(encode(expected))));
      }
    },
  );

  it.each([
    ['Authorization', () => `Bearer ${tokens.access_token}`, undefined],
    ['Authorization', () => basic('john', 'doe').authorization, undefined],
    ['Refresh-Token', () => tokens.refresh_token, undefined],
    ['Refresh_token', () => tokens.refresh_token, undefined],
    ['Cookie', () => `a=1; token=${tokens.access_token}; b=2`, 'a=1; b=2'],
    ['Cookie', () => `a=1; ${cookie}; b=2`, 'a=1; b=2'],
  ])(
    'the service gets the rest of the headers when %s holds the credential (%#)',
    async (name, value, rest) => {
      for (const _ of ['checked', 'remembered']) {
        const { body } = await site.request({ headers: { [name]: value(), other: 'kept' } });
        expect([body.headers[name], body.headers.Other]).toEqual([hides ? rest : value(), 'kept']);
      }
    },
  );
});

describe.concurrent('a large or chunked body', () => {
  const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
  const PADDING = `&padding=${'x'.repeat(100_000)}`;
  const KINDS = [
    ['large', { 'content-length': 'a=1'.length + PADDING.length }],
    ['chunked', { 'transfer-encoding': 'chunked' }],
  ];

  it.each(KINDS)('reaches the service before its end is sent, when %s', async (_, framing) => {
    // Each of these makes the plugin look at the body before it looks at the header.
    const site = await stage.siteFor(provider, {
      bearer_token_param_type: ['body', 'header'],
      logout_post_arg: 'logout',
      response_mode: 'form_post',
    });
    const headers = { ...FORM, ...framing, ...bearer(tokens.access_token) };
    const upload = http.request(site.url, { method: 'POST', headers, agent: false });
    const answered = once(upload, 'response');
    upload.write('a=1');
    await eventually(() => site.calls().length === 1);
    upload.end(PADDING);
    expect((await json((await answered)[0])).body).toBe(`a=1${PADDING}`);
  });

  it.each([
    ['large', {}, PADDING],
    ['chunked', { 'transfer-encoding': 'chunked' }, ''],
  ])('is not searched for a credential, when %s', async (_, framing, padding) => {
    const site = await stage.siteFor(provider);
    const body = `access_token=${tokens.access_token}${padding}`;
    await site.expectRefusal(
      site.request({ headers: { ...FORM, ...framing }, body }),
      401,
      'credentials_missing',
    );
  });
});
