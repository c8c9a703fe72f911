import { execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { Browser } from './browser.ts';
import { freePort, startDaemon } from './daemon.ts';
import { removeFolder, tempFolder } from './paths.ts';

const SCHEMA = '/usr/share/dbconfig-common/data/glewlwyd/install/sqlite3';
const PAGES = '/usr/share/glewlwyd/webapp';
/** The schema creates this admin. */
const ADMIN = { username: 'admin', password: 'password' };
const MIME_TYPES = { html: 'text/html', css: 'text/css', js: 'text/javascript', json: 'application/json' };

export const GLEWLWYD_USER = { username: 'john', password: 'a password for john', email: 'john@example.com' };
export const GLEWLWYD_CLIENT = { id: 'gatehouse', secret: 'a-secret-for-glewlwyd' };

function prepareFolder(folder: string, port: number, url: string): string {
  const database = new Database(join(folder, 'glewlwyd.db'));
  database.exec(`PRAGMA synchronous = OFF; ${readFileSync(SCHEMA, 'utf8')}`);
  database.close();

  // Debian's copy is made of links, which glewlwyd does not follow out of its folder.
  const pages = join(folder, 'pages');
  execFileSync('cp', ['-RL', PAGES, pages]);
  removeFolder(join(pages, 'config.json'));
  cpSync('/etc/glewlwyd/config-2.7.json/config.json', join(pages, 'config.json'));

  const types = Object.entries(MIME_TYPES).map(
    ([end, type]) => `{ extension=".${end}" mime_type="${type}" }`,
  );
  const file = join(folder, 'glewlwyd.conf');
  writeFileSync(
    file,
    `port=${port}
     bind_address="127.0.0.1"
     external_url="${url}"
     login_url="login.html"
     api_prefix="api"
     log_mode="console"
     log_level="WARNING"
     cookie_secure=0
     static_files_path="${pages}/"
     static_files_mime_types=(${types.join(', ')})
     user_module_path="/usr/lib/glewlwyd/user"
     client_module_path="/usr/lib/glewlwyd/client"
     user_auth_scheme_module_path="/usr/lib/glewlwyd/scheme"
     plugin_module_path="/usr/lib/glewlwyd/plugin"
     database={ type="sqlite3" path="${join(folder, 'glewlwyd.db')}" }\n`,
  );
  return file;
}

function openidConnectModule(issuer: string) {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const parameters = {
    iss: issuer,
    'jwt-type': 'rsa',
    'jwt-key-size': '256',
    key: privateKey.export({ type: 'pkcs1', format: 'pem' }),
    cert: publicKey.export({ type: 'spki', format: 'pem' }),
    'jwks-show': true,
    'access-token-duration': 3600,
    'refresh-token-duration': 3600,
    'code-duration': 600,
    'allow-non-oidc': true,
    'auth-type-code-enabled': true,
    'auth-type-client-enabled': true,
    'auth-type-refresh-enabled': true,
    'pkce-allowed': true,
    'pkce-required': true,
    'email-claim': 'mandatory',
  };
  return { module: 'oidc', name: 'oidc', display_name: 'OpenID Connect', parameters };
}

/** Debian's glewlwyd: a provider written in C, with one user, one client and the scope `api`. */
export async function startGlewlwyd(redirectUri: string) {
  const folder = tempFolder('glewlwyd');
  const port = await freePort();
  const url = `http://localhost:${port}`;
  const issuer = `${url}/api/oidc`;
  const daemon = await startDaemon('glewlwyd', ['-c', prepareFolder(folder, port, url)], port);

  const admin = new Browser();
  async function post(path: string, json: object): Promise<void> {
    const { status, text } = await admin.request(`${url}/api/${path}/`, { json });
    if (status !== 200)
      throw new Error(`glewlwyd answered ${status} at ${path}: ${text}\n${daemon.output()}`);
  }
  await post('auth', ADMIN);
  await post('scope', { name: 'api', display_name: 'API', password_required: true, scheme: {} });
  await post('user', { ...GLEWLWYD_USER, scope: ['openid', 'api', 'g_profile'] });
  await post('client', {
    client_id: GLEWLWYD_CLIENT.id,
    name: 'Gatehouse',
    client_secret: GLEWLWYD_CLIENT.secret,
    confidential: true,
    token_endpoint_auth_method: ['client_secret_basic'],
    authorization_type: ['code', 'refresh_token', 'client_credentials'],
    redirect_uri: [redirectUri],
    scope: ['api'],
  });
  await post('mod/plugin', openidConnectModule(issuer));

  return {
    issuer,
    async stop() {
      await daemon.stop('SIGKILL');
      removeFolder(folder);
    },
  };
}
