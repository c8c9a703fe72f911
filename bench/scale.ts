import type { Setting } from './contender.ts';
import { load, pin, pluginFor, route, startGatehouse } from './contenders/gatehouse.ts';
import { proveTokenChecks } from './proofs.ts';
import { median, whole } from './report.ts';

const STARTS = 5;
const CHANGES = 21;
const CONSUMERS_IN_A_FILE = 50_000;

const seconds = (ms: number) => (ms / 1000).toFixed(1);

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** A gateway with so many routes under one plugin, and how long it takes to start and to change. */
export async function startLargeGatehouse(setting: Setting, routeCount: number, consumerCount: number) {
  const pathOf = (index: number) => `/route-${String(index % routeCount).padStart(5, '0')}`;
  const gateway = await startGatehouse(
    setting,
    Array.from({ length: routeCount }, (_, index) => route(pathOf(index).slice(1))),
  );
  for (let from = 0; from < consumerCount; from += CONSUMERS_IN_A_FILE) {
    const length = Math.min(CONSUMERS_IN_A_FILE, consumerCount - from);
    await load(gateway, {
      consumers: Array.from({ length }, (_, index) => ({ username: `user-${from + index}` })),
    });
  }
  await load(gateway, { plugins: [pluginFor(setting, ['bearer'], { consumer_claim: ['sub'] })] });

  const readyMs: number[] = [];
  for (let start = 0; start < STARTS; start++) {
    await gateway.kill();
    readyMs.push(await timed(() => gateway.restart()));
  }
  await proveTokenChecks(gateway.proxyUrl + pathOf(routeCount - 1), setting.provider);
  const changeMs: number[] = [];
  for (let change = 0; change < CHANGES; change++) {
    changeMs.push(
      await timed(() => gateway.admin.create('/services/service/routes', { paths: [`/added-${change}`] })),
    );
  }
  pin(gateway, setting.core);
  return {
    name: `${whole(routeCount)} route${routeCount > 1 ? 's' : ''}, ${whole(consumerCount)} consumers`,
    origin: gateway.proxyUrl,
    pathOf,
    notes: [
      `From start to ready: ${seconds(median(readyMs))} s (median of ${STARTS}; slowest ${seconds(Math.max(...readyMs))} s).`,
      `A new route is live in ${whole(median(changeMs))} ms (median of ${CHANGES}; slowest ${whole(Math.max(...changeMs))} ms).`,
    ],
  };
}
