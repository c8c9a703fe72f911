import { join } from 'node:path';
import { adminClient } from './admin.ts';
import { type CommandOptions, type Env, startCommand } from './command.ts';
import { removeFolder, tempFolder } from './paths.ts';
import { descendantsOf, killIfRunning } from './processes.ts';

export interface GatewayOptions extends CommandOptions {
  command?: 'start' | 'manager' | 'proxy' | 'demo';
  /** A folder given here outlives `stop`. */
  dataDir?: string;
  /** Needs the full build: `npm run build`. */
  ui?: boolean;
  tls?: boolean;
  workers?: number;
}

const ANY_PORT = '127.0.0.1:0';

const LISTENERS = {
  GATEHOUSE_PROXY_LISTEN: 'Proxy',
  GATEHOUSE_PROXY_LISTEN_TLS: 'Proxy (TLS)',
  GATEHOUSE_ADMIN_LISTEN: 'Admin API',
  GATEHOUSE_UI_LISTEN: 'Manager UI',
  GATEHOUSE_CLUSTER_LISTEN: 'Cluster',
  GATEHOUSE_STATUS_LISTEN: 'Status',
  GATEHOUSE_DEMO_PROVIDER_LISTEN: 'Issuer',
  GATEHOUSE_DEMO_ECHO_LISTEN: 'Service URL',
};

/** Settings that keep a gateway on free loopback ports and in its own folder. */
export function gatewayEnv(dataDir: string, { ui, tls, workers = 1, env }: GatewayOptions = {}): Env {
  return {
    ...Object.fromEntries(Object.keys(LISTENERS).map((variable) => [variable, ANY_PORT])),
    GATEHOUSE_UI_LISTEN: ui ? ANY_PORT : 'off',
    GATEHOUSE_PROXY_LISTEN_TLS: tls ? ANY_PORT : 'off',
    GATEHOUSE_DATA_DIR: dataDir,
    GATEHOUSE_WORKERS: String(workers),
    ...env,
  };
}

/** Runs the built product. The URL of a listener that is off is the empty string. */
export async function startGateway(options: GatewayOptions = {}) {
  const folder = tempFolder();
  const dataDir = options.dataDir ?? join(folder, 'data');
  const env = gatewayEnv(dataDir, options);
  const launch = () => startCommand([options.command ?? 'start'], { ...options, env });
  let running = await launch().catch((error) => {
    removeFolder(folder);
    throw error;
  });
  let earlier = { stdout: '', stderr: '' };
  const url = (label: string) => running.banner[label] ?? '';
  for (const [variable, label] of Object.entries(LISTENERS)) {
    if (url(label)) env[variable] = env[variable]?.replace(/:0$/, `:${new URL(url(label)).port}`);
  }

  const isUp = () => running.child.exitCode === null && running.child.signalCode === null;
  const end = () => {
    running.child.kill('SIGTERM');
    return running.closed;
  };

  const gateway = {
    dataDir,
    proxyUrl: url('Proxy'),
    proxyTlsUrl: url('Proxy (TLS)'),
    adminUrl: url('Admin API'),
    uiUrl: url('Manager UI'),
    clusterUrl: url('Cluster'),
    statusUrl: url('Status'),
    admin: adminClient(url('Admin API')),
    get setupUrl() {
      return running.banner['Set-up link'] ?? null;
    },
    /** The printed rows, by label. */
    get banner() {
      return running.banner;
    },
    /** The exit code, once every process of the gateway has ended. */
    get closed() {
      return running.closed;
    },
    stdout: () => earlier.stdout + running.output.stdout,
    stderr: () => earlier.stderr + running.output.stderr,
    /** Everything printed so far, over all restarts. */
    output: (): string => gateway.stdout() + gateway.stderr(),
    /** The JSON log records so far. */
    logs(): Record<string, unknown>[] {
      const lines = gateway.stdout().split('\n').slice(0, -1);
      return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
    },
    pids() {
      const supervisor = running.child.pid as number;
      const rows = descendantsOf(supervisor);
      const matching = (pattern: RegExp) =>
        rows.filter((row) => pattern.test(row.command)).map((row) => row.pid);
      return {
        supervisor,
        manager: matching(/gatehouse-child\.js manager/)[0],
        proxy: matching(/gatehouse-child\.js proxy/)[0],
        workers: matching(/proxy-worker\.js/),
        all: [supervisor, ...rows.map((row) => row.pid)],
      };
    },
    /** `kill -9` for every process. The data folder stays for `restart`. */
    async kill() {
      if (isUp()) for (const pid of gateway.pids().all) killIfRunning(pid);
      await running.closed;
    },
    /** Stops if need be, then starts on the same folder and ports, with these further settings. */
    async restart(changes: Env = {}) {
      await end();
      Object.assign(env, changes);
      const printed = { stdout: gateway.stdout(), stderr: gateway.stderr() };
      running = await launch();
      earlier = printed;
    },
    async stop() {
      await end();
      removeFolder(folder);
    },
  };
  return gateway;
}

export type Gateway = Awaited<ReturnType<typeof startGateway>>;
