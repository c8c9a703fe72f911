export { type EchoedRequest, type EchoOptions, startEchoService } from './echo/service.ts';
export { DEMO_USERS, type DemoUser } from './provider/accounts.ts';
export { DEMO_CLIENT, SERVICE_CLIENT } from './provider/clients.ts';
export type { DemoProviderOptions, ProviderRequest } from './provider/options.ts';
export { type DemoProvider, startDemoProvider } from './provider/start.ts';
