import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { localUrl } from '@gatehouse/engine/process';
import { startManager } from '../start.ts';
import { databaseUrlOf } from './database.ts';

export const packageRoot = fileURLToPath(new URL('../../../../..', import.meta.url));
const anyPort = { host: '127.0.0.1', port: 0 };
/** Stored in plugins, never connected to. */
export const ISSUER = 'https://idp.invalid/realm';

export const tempFolder = () => mkdtemp(join(tmpdir(), 'gatehouse manager '));
export const removeFolder = (folder) => rm(folder, { recursive: true, force: true });

export function managerOptions(dataDir, overrides = {}) {
  return {
    adminListen: anyPort,
    uiListen: null,
    clusterListen: anyPort,
    dataDir,
    packageRoot,
    adminAuth: false,
    encryptionKey: null,
    clusterToken: null,
    firstAdmin: null,
    logLevel: 'error',
    version: '1.2.3',
    ...overrides,
  };
}

/** A string is sent as a form, FormData as multipart, anything else as JSON. */
export function client(base, headers = {}) {
  const send =
    (method) =>
    async (path, body, init = {}) => {
      const plain = body === undefined || body instanceof FormData;
      const type = typeof body === 'string' ? 'application/x-www-form-urlencoded' : 'application/json';
      const response = await fetch(base + path, {
        method,
        body: plain || typeof body === 'string' ? body : JSON.stringify(body),
        ...init,
        headers: { ...(!plain && { 'content-type': type }), ...headers, ...init.headers },
      });
      const text = await response.text();
      return {
        status: response.status,
        headers: response.headers,
        text,
        body: text ? JSON.parse(text) : null,
      };
    };
  const methods = {
    get: send('GET'),
    post: send('POST'),
    put: send('PUT'),
    patch: send('PATCH'),
    delete: send('DELETE'),
  };
  return { base, ...methods };
}

export function clientsOf({ addresses, clusterToken }) {
  return {
    admin: client(localUrl(addresses.admin)),
    cluster: client(localUrl(addresses.cluster), { authorization: `Bearer ${clusterToken}` }),
  };
}

/** A manager in this process, on a data folder of its own. */
export async function startTestManager(overrides = {}) {
  const dataDir = overrides.dataDir ?? (await tempFolder());
  const running = await startManager(
    managerOptions(dataDir, { databaseUrl: await databaseUrlOf(dataDir), ...overrides }),
  );
  const clients = clientsOf(running);
  return {
    ...running,
    ...clients,
    dataDir,
    /** A client for a new workspace, so that tests do not see each other's entities. */
    async workspace() {
      const { body } = await clients.admin.post('/workspaces', { name: `w${crypto.randomUUID()}` });
      return { ...body, ...client(`${clients.admin.base}/${body.name}`) };
    },
    discard: () => running.stop().then(() => removeFolder(dataDir)),
  };
}
