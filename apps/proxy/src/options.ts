import type { ListenAddress, LogLevel } from '@gatehouse/engine/process';

export interface ProxyOptions {
  /** Null turns a listener off. */
  listen: ListenAddress | null;
  listenTls: ListenAddress | null;
  statusListen: ListenAddress | null;
  /** Holds the generated certificate and the last good configuration. */
  dataDir: string;
  /** The cluster listeners of managers that share a database, with no slash at the end. */
  managerUrls: string[];
  /** Brings revision notices, and holds what the nodes must agree on. */
  redisUrl?: string;
  clusterToken: string;
  workers: number;
  /** How many client connections each worker keeps open. */
  workerConnections: number;
  /** What `{vault://file/…}` reads. */
  vaultDir: string | null;
  /** Addresses and CIDR ranges whose `X-Forwarded-*` headers are believed. */
  trustedIps: string[];
  logLevel: LogLevel;
  accessLog: boolean;
  version: string;
}

export interface RunningProxy {
  /** Where the listeners are bound, which tells the port when 0 was asked for. */
  addresses: Record<'proxy' | 'proxyTls' | 'status', ListenAddress | null>;
  /** Settles once every worker serves a configuration. */
  ready: Promise<void>;
  /** Finishes the requests under way, then ends the workers. */
  stop(): Promise<void>;
}
