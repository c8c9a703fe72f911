import { setMaxListeners } from 'node:events';
import { openVaultFiles } from '@gatehouse/engine/gateway';
import { formatAddress, localUrl } from '@gatehouse/engine/process';
import type { ManagerOptions, RunningManager } from '../options.ts';
import { createAuthorize } from './access.ts';
import { createAdminApi } from './admin-api/app.ts';
import type { NodeFacts } from './admin-api/node-resources.ts';
import { createFirstAdmin } from './admins/service.ts';
import { createSetupToken } from './admins/setup-token.ts';
import { createClusterEndpoint } from './cluster/endpoint.ts';
import { joinCluster } from './cluster/join.ts';
import { RevisionNotices } from './cluster/notices.ts';
import { ProxyRegistry } from './cluster/registry.ts';
import { removeExpired } from './cluster/transient-entities.ts';
import { createServices } from './create-services.ts';
import { Observations } from './decisions/observations.ts';
import { loadDeclarativeFile } from './declarative/db-less.ts';
import { type Listener, listen, serveApp } from './listener.ts';
import { createLog } from './log.ts';
import { Readiness } from './readiness.ts';
import { pruneRevisions } from './revisions/retention.ts';
import { removeExpiredSessions } from './sessions/reports.ts';
import { claimDataFolder, generateSecretFile, readSecretFile } from './store/data-folder.ts';
import { openStore } from './store/open.ts';

const CLUSTER_TOKEN_FILE = 'cluster.token';
const SWEEP_INTERVAL_MS = 600_000;

type Cleanup = () => unknown;

export async function startManager(options: ManagerOptions): Promise<RunningManager> {
  const cleanups: Cleanup[] = [];
  let stopped: Promise<void> | undefined;
  const unwind = async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  };
  const stop = () => {
    stopped ??= unwind();
    return stopped;
  };
  try {
    return { ...(await assemble(options, (cleanup) => cleanups.push(cleanup))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Parts stop in reverse, so the cluster endpoint outlasts the writes that wait for proxies. */
async function assemble(options: ManagerOptions, onStop: (cleanup: Cleanup) => void) {
  const { dataDir, adminAuth, packageRoot } = options;
  const log = createLog(options.logLevel);
  onStop(await claimDataFolder(dataDir));
  const clusterToken =
    options.clusterToken ??
    (await readSecretFile(dataDir, CLUSTER_TOKEN_FILE)) ??
    (await generateSecretFile(dataDir, CLUSTER_TOKEN_FILE));
  const store = await openStore({ ...options, clusterToken });
  onStop(() => store.close());
  if (options.firstAdmin) await createFirstAdmin(store, options.firstAdmin);

  const setupToken = await createSetupToken(store, Boolean(options.databaseUrl));
  const parts = {
    store,
    log,
    notices: new RevisionNotices(),
    registry: new ProxyRegistry(),
    observations: new Observations(),
  };
  const services = createServices({
    ...parts,
    setupToken,
    files: openVaultFiles(options),
    dbLess: Boolean(options.declarativeConfig),
  });
  onStop(services.signIn.close);
  if (options.declarativeConfig && !options.restarted) {
    await loadDeclarativeFile(services.declarative, options.declarativeConfig, log);
  }
  const authorize = createAuthorize(parts);
  const sweep = () =>
    Promise.all([
      removeExpired(store, authorize),
      removeExpiredSessions(store),
      pruneRevisions(store, options.historyDays),
    ]).catch((err) => log.error({ err }, 'could not remove expired tokens and revisions'));
  const sweeper = setInterval(sweep, SWEEP_INTERVAL_MS);
  onStop(() => clearInterval(sweeper));
  await sweep();
  const listeners: Partial<Record<'admin' | 'ui' | 'cluster', Listener>> = {};
  const readiness = new Readiness(store);

  if (options.clusterListen) {
    const stopping = new AbortController();
    setMaxListeners(0, stopping.signal);
    const endpoint = createClusterEndpoint({ ...parts, authorize, clusterToken, stopping: stopping.signal });
    listeners.cluster = await listen(
      'GATEHOUSE_CLUSTER_LISTEN',
      options.clusterListen,
      readiness.before(serveApp(endpoint)),
    );
    onStop(listeners.cluster.close);
    onStop(() => stopping.abort());
  }

  // Not earlier, or the writes above would wait for proxies that cannot connect yet. And it ends before
  // the endpoint does, so that the proxies are not struck off for the connections that we close.
  onStop(await joinCluster(options, parts));

  if (options.adminListen) {
    const shown = (listener?: Listener) => (listener ? [formatAddress(listener.address)] : ['off']);
    const node: NodeFacts = {
      id: (await store.installation()).nodeId,
      version: options.version,
      configuration: () => ({
        database: options.declarativeConfig ? 'off' : options.databaseUrl ? 'postgres' : 'sqlite',
        admin_listen: shown(listeners.admin),
        admin_gui_listen: shown(listeners.ui),
        cluster_listen: shown(listeners.cluster),
        admin_auth: adminAuth ? 'on' : 'off',
        log_level: options.logLevel,
      }),
      databaseReachable: () => store.installation().then(Boolean, () => false),
      traffic: () => listeners.admin?.traffic() ?? {},
    };
    const api = createAdminApi({ services, node, adminAuth, log });
    listeners.admin = await listen('GATEHOUSE_ADMIN_LISTEN', options.adminListen, serveApp(api));
    onStop(listeners.admin.close);
  }

  if (options.uiListen) {
    // Next takes a while to load, and patches globals.
    const { createUiHandler } = await import('./ui/index.ts');
    const adminApi = listeners.admin
      ? { url: `http://${formatAddress(listeners.admin.address)}`, needsToken: adminAuth }
      : null;
    const ui = await createUiHandler({ services, packageRoot, log, adminApi });
    onStop(() => ui.close());
    listeners.ui = await listen('GATEHOUSE_UI_LISTEN', options.uiListen, ui.handle);
    onStop(listeners.ui.close);
  }

  readiness.serving = true;
  onStop(() => {
    readiness.serving = false;
  });
  const { admin, ui, cluster } = listeners;
  const offerSetup = ui && (await services.admins.setupPending());
  return {
    addresses: { admin: admin?.address ?? null, ui: ui?.address ?? null, cluster: cluster?.address ?? null },
    clusterToken,
    setupUrl: offerSetup ? `${localUrl(ui.address)}/setup?token=${setupToken}` : null,
  };
}
