export { startEchoService } from './echo/service.ts';
export { DEMO_USERS } from './provider/accounts.ts';
export { DEMO_CLIENT, SERVICE_CLIENT } from './provider/clients.ts';
export { type DemoProvider, startDemoProvider } from './provider/start.ts';
