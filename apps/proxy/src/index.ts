export type { ProxyOptions, RunningProxy } from './options.ts';
export { startProxy } from './primary/start-proxy.ts';
