import { DEMO_CLIENT } from '../../e2e/support/index.ts';
import type { Setting } from '../contender.ts';
import { AUDIENCE } from '../credentials.ts';
import { startPinned } from '../pinned.ts';

export const APACHE_MODULES = '/usr/lib/apache2/modules';
export const APACHE_SESSION_COOKIE = 'mod_auth_openidc_session';

const MODULES = [
  'mpm_event',
  'authn_core',
  'authz_core',
  'authz_user',
  'proxy',
  'proxy_http',
  'auth_openidc',
];

export async function startApache(setting: Setting): Promise<string> {
  const { folder, provider, publicKey } = setting;
  const { url } = await startPinned(
    setting,
    ['apache2', '-DFOREGROUND', '-f'],
    (port) => `
${MODULES.map((name) => `LoadModule ${name}_module ${APACHE_MODULES}/mod_${name}.so`).join('\n')}
ServerName localhost
Listen 127.0.0.1:${port}
DefaultRuntimeDir ${folder}
PidFile ${folder}/apache.pid
ErrorLog ${folder}/apache.log
User nobody
Group nogroup
MaxKeepAliveRequests 0
# One process with threads to spare: the event MPM drops kept-alive connections when all are busy.
ServerLimit 1
StartServers 1
ThreadLimit 128
ThreadsPerChild 128
MaxRequestWorkers 128
OIDCCryptoPassphrase benchmark
OIDCOAuthVerifyCertFiles ${publicKey.id}#${publicKey.file}
OIDCPassClaimsAs none
OIDCProviderMetadataURL ${provider.endpoint('discovery')}
OIDCClientID ${DEMO_CLIENT.id}
OIDCClientSecret ${DEMO_CLIENT.secret}
OIDCRedirectURI /session/callback
OIDCCacheShmMax 5000
OIDCSessionInactivityTimeout 3600
ProxyPass / http://127.0.0.1:${setting.servicePort}/
<Location /session>
  AuthType openid-connect
  Require valid-user
</Location>
<Location /bearer>
  AuthType oauth20
  <RequireAll>
    Require claim iss:${provider.issuer}
    Require claim aud:${AUDIENCE}
  </RequireAll>
</Location>
`,
  );
  return url;
}
