import { DEMO_CLIENT } from '@gatehouse/demo';
import { StartupError } from '@gatehouse/engine/process';

export const EXAMPLE_PATH = '/example';

const NAME = 'demo-example';
const PLUGIN_ID = '0de30de3-0000-4000-8000-000000000001';

/** Written anew at each start, because the provider and the echo service may have moved. */
export async function createExample(adminUrl: string, issuer: string, echoUrl: string): Promise<void> {
  const put = async (path: string, entity: object) => {
    const response = await fetch(adminUrl + path, {
      method: 'PUT',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(entity),
    });
    const answer = await response.text();
    if (!response.ok) throw new StartupError(`Cannot create the demo's example at ${path}: ${answer}`);
  };
  await put(`/services/${NAME}`, { url: echoUrl });
  await put(`/services/${NAME}/routes/${NAME}`, { paths: [EXAMPLE_PATH] });
  await put(`/plugins/${PLUGIN_ID}`, {
    name: 'openid-connect',
    route: { name: NAME },
    config: {
      issuer,
      client_id: [DEMO_CLIENT.id],
      client_secret: [DEMO_CLIENT.secret],
      scopes: ['openid', 'email', 'profile'],
      login_action: 'redirect',
      login_tokens: null,
      preserve_query_args: true,
      logout_uri_suffix: '/logout',
      logout_methods: ['GET', 'POST'],
      upstream_headers_claims: ['preferred_username', 'email'],
      upstream_headers_names: ['X-User', 'X-Email'],
    },
  });
}
