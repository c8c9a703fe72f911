import { checks, isValues, type Values } from '../../../schema/index.ts';
import { Refusal } from '../refusal.ts';
import { type Answer, type HttpClient, jsonObject, plainUrl } from './http-client.ts';

const MOST_REDIRECTS = 3;
const MOST_KEYS = 200;
const OPENID_DOCUMENT = '/.well-known/openid-configuration';
const OAUTH_DOCUMENT = '/.well-known/oauth-authorization-server';

export interface Metadata extends Values {
  issuer: string;
}

export const isHttpUrl = (value: unknown): value is string =>
  typeof value === 'string' && checks.httpUrl(value) === undefined;

/** `config.issuer` less any well-known part and trailing slash. */
export function issuerBase(configured: string): string {
  return configured.replace(/\/\.well-known\/.*$/, '').replace(/\/+$/, '');
}

async function fetchDocument(
  http: HttpClient,
  start: string,
  headers: Record<string, string>,
): Promise<Answer> {
  let url = new URL(start);
  for (let redirects = 0; ; redirects += 1) {
    const extra = url.origin === new URL(start).origin ? headers : {};
    const answer = await http.send({ url: url.href, headers: { accept: 'application/json', ...extra } });
    const { location } = answer.headers;
    const redirected = answer.status >= 300 && answer.status < 400 && typeof location === 'string';
    if (!redirected || redirects === MOST_REDIRECTS || !URL.canParse(location, url)) return answer;
    const next = new URL(location, url);
    if (next.protocol !== 'https:' && next.protocol !== url.protocol) return answer;
    url = next;
  }
}

export async function fetchMetadata(
  http: HttpClient,
  issuer: string,
  headers: Record<string, string>,
): Promise<Metadata> {
  const urls = issuer.includes('/.well-known/')
    ? [issuer]
    : [issuerBase(issuer) + OPENID_DOCUMENT, issuerBase(issuer) + OAUTH_DOCUMENT];
  const faults: string[] = [];
  for (const url of urls) {
    const { status, text } = await fetchDocument(http, url, headers);
    const document = status === 200 ? jsonObject(text) : undefined;
    if (typeof document?.issuer === 'string') return document as Metadata;
    faults.push(
      `${plainUrl(url)} answered ${status === 200 ? 'with no JSON that names an issuer' : status}.`,
    );
  }
  throw new Refusal('discovery_failed', { detail: faults.join(' ') });
}

export async function fetchKeys(
  http: HttpClient,
  url: string,
  headers: Record<string, string>,
): Promise<Values[]> {
  const { status, text } = await fetchDocument(http, url, headers);
  const keys = status === 200 ? jsonObject(text)?.keys : undefined;
  if (Array.isArray(keys)) return keys.filter(isValues).slice(0, MOST_KEYS);
  throw new Refusal('provider_error', { detail: `${plainUrl(url)} answered ${status} and no key set.` });
}
