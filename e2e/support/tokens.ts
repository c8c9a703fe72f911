import { DEMO_CLIENT, type DemoProvider } from '@gatehouse/demo';
import { basic, request } from './request.ts';

/** The demo provider's token response to a password grant, with any fields changed. */
export async function fetchTokens(
  provider: DemoProvider,
  fields: Record<string, string> = {},
  client = DEMO_CLIENT,
) {
  const { status, body, text } = await request(provider.endpoint('token'), {
    headers: basic(client.id, client.secret),
    form: { grant_type: 'password', username: 'john', password: 'doe', scope: 'openid', ...fields },
  });
  if (status !== 200) throw new Error(`The token endpoint answered ${status}: ${text}`);
  return body as { access_token: string; id_token: string; refresh_token: string; expires_in: number };
}
