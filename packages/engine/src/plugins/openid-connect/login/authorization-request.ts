import { randomToken } from '../../../crypto/index.ts';
import type { Attempt } from '../attempt.ts';
import { signAsClient } from '../provider/client-signing.ts';
import { authMethodOf, postAsClient } from '../provider/clients.ts';
import type { Metadata } from '../provider/documents.ts';
import type { Pairs } from '../provider/extra-arguments.ts';
import { jsonObject } from '../provider/http-client.ts';
import { quote, Refusal } from '../refusal.ts';

const PUSH_ENDPOINT = 'pushed_authorization_request_endpoint';
const REQUEST_OBJECT_SECONDS = 300;

/** OpenID Connect wants these in the URL even when a request object holds them. */
const ALSO_OUTSIDE = ['client_id', 'response_type', 'scope'];

/** The URL that takes the arguments to the provider: in the open, signed, pushed beforehand, or both. */
export async function authorizationUrl(attempt: Attempt, given: Pairs): Promise<string> {
  const { config, instance } = attempt;
  const { discovery } = instance.provider;
  const url = new URL((await discovery.require('authorization_endpoint')).url);
  const metadata = await discovery.metadata();
  const asked = (name: 'require_signed_request_object' | 'require_pushed_authorization_requests') =>
    config[name] ?? metadata[name] === true;
  let pairs = asked('require_signed_request_object') ? await signed(attempt, metadata, given) : given;
  if (asked('require_pushed_authorization_requests')) pairs = await pushed(attempt, pairs);
  for (const [name] of pairs) url.searchParams.delete(name);
  for (const [name, value] of pairs) url.searchParams.append(name, value);
  return url.href;
}

/** RFC 9101. */
async function signed(attempt: Attempt, metadata: Metadata, pairs: Pairs): Promise<Pairs> {
  const client = attempt.requireClient();
  const claims = Object.fromEntries(
    pairs.map(([name, value]) => {
      const all = pairs.filter(([other]) => other === name).map(([, item]) => item);
      if (name === 'max_age') return [name, Number(value)];
      return [name, name === 'claims' ? (jsonObject(value) ?? value) : all.length > 1 ? all : value];
    }),
  );
  const method = authMethodOf(attempt.config, client, 'token_endpoint', metadata);
  const withSecret = client.algorithm?.startsWith('HS') ?? method === 'client_secret_jwt';
  const request = await signAsClient(client, withSecret ? 'secret' : 'key', {
    claims: { ...claims, iss: client.id, aud: metadata.issuer, jti: randomToken(16) },
    seconds: REQUEST_OBJECT_SECONDS,
    type: 'oauth-authz-req+jwt',
  });
  attempt.passed('request object');
  return [...pairs.filter(([name]) => ALSO_OUTSIDE.includes(name)), ['request', request]];
}

/** RFC 9126. */
async function pushed(attempt: Attempt, form: Pairs): Promise<Pairs> {
  const client = attempt.requireClient();
  const { status, text } = await postAsClient(attempt.config, attempt.instance.provider, {
    endpoint: PUSH_ENDPOINT,
    client,
    form,
  });
  const body = jsonObject(text);
  if (status >= 300 || typeof body?.request_uri !== 'string') {
    const received = quote([status, body?.error, body?.error_description].filter(Boolean).join(' '));
    throw new Refusal(status === 401 ? 'client_rejected' : 'push_refused', { received });
  }
  attempt.passed('pushed request');
  return [
    ['client_id', client.id],
    ['request_uri', body.request_uri],
  ];
}
