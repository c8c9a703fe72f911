import { execFileSync } from 'node:child_process';
import { startGateway } from '../../e2e/support/index.ts';
import type { Contender, Setting } from '../contender.ts';

async function startWithRoutes(
  { core, servicePort, issuer, audience, onEnd }: Setting,
  accessLog: 'on' | 'off',
) {
  const gateway = await startGateway({ env: { GATEHOUSE_ACCESS_LOG: accessLog }, keepLogs: false });
  onEnd(gateway.stop);
  for (const pid of gateway.pids().all) execFileSync('taskset', ['-apc', String(core), String(pid)]);

  const { admin, proxyUrl } = gateway;
  await admin.create('/services', { name: 'service', url: `http://127.0.0.1:${servicePort}` });
  await admin.create('/services/service/routes', { name: 'open', paths: ['/open'] });
  await admin.create('/services/service/routes', { name: 'bearer', paths: ['/bearer'] });
  await admin.create('/routes/bearer/plugins', {
    name: 'openid-connect',
    config: { issuer, auth_methods: ['bearer'], audience_required: [audience] },
  });
  return proxyUrl;
}

export async function startGatehouse(setting: Setting): Promise<Contender[]> {
  const quiet = await startWithRoutes(setting, 'off');
  const logging = await startWithRoutes(setting, 'on');
  return [
    { name: 'Gatehouse, bearer', url: `${quiet}/bearer`, checksTokens: true },
    { name: 'Gatehouse, bearer, access log on', url: `${logging}/bearer`, checksTokens: true },
    { name: 'Gatehouse, no plugin', url: `${quiet}/open`, checksTokens: false },
  ];
}
