// The method is in docs/performance.md.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { removeFolder, startDemoProvider, tempFolder } from '../e2e/support/index.ts';
import { ensureDebianPackages } from '../scripts/lib/debian-packages.ts';
import type { Contender, Setting } from './contender.ts';
import { APACHE_MODULES, startApache } from './contenders/apache.ts';
import { startGatehouse } from './contenders/gatehouse.ts';
import { startHaproxy } from './contenders/haproxy.ts';
import { startNginx, startService } from './contenders/nginx.ts';
import { CONNECTIONS, measure, type Sample } from './load.ts';
import { allowedCores } from './pinned.ts';
import { report } from './report.ts';
import { AUDIENCE, proveChecks, TOKEN_COUNT, writePublicKey, writeTokens } from './tokens.ts';

const PROGRAMS = {
  apache2: 'apache2-bin',
  [`${APACHE_MODULES}/mod_auth_openidc.so`]: 'libapache2-mod-auth-openidc',
  haproxy: 'haproxy',
  nginx: 'nginx',
  ps: 'procps',
  taskset: 'util-linux',
  wrk: 'wrk',
};

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function readFlags(): { rounds: number; seconds: number } {
  try {
    const { values } = parseArgs({
      options: { rounds: { type: 'string', default: '5' }, seconds: { type: 'string', default: '5' } },
    });
    if (!Object.values(values).every((value) => /^[1-9]\d*$/.test(value))) throw new Error('N is 1 or more');
    return { rounds: Number(values.rounds), seconds: Number(values.seconds) };
  } catch (error) {
    return fail(`${(error as Error).message}\nUsage: npm run bench -- [--rounds N] [--seconds N]`);
  }
}

const { rounds, seconds } = readFlags();
if (!ensureDebianPackages(PROGRAMS)) process.exit(1);
const [core, loadCore, serviceCore = loadCore] = allowedCores();
if (core === undefined || loadCore === undefined || serviceCore === undefined)
  fail('The benchmark needs two cores.');

const folder = tempFolder('bench');
const stops: (() => Promise<void>)[] = [];
const onEnd: Setting['onEnd'] = (stop) => stops.push(stop);

async function finish(code: number): Promise<never> {
  for (let stop = stops.pop(); stop; stop = stops.pop()) await stop();
  removeFolder(folder);
  process.exit(code);
}

async function compare(measureAt: (url: string) => Promise<Sample>, contenders: Contender[]) {
  console.error('Warming up');
  for (const { url } of contenders) await measureAt(url);
  const results = new Map(contenders.map(({ name }) => [name, [] as Sample[]]));
  for (let round = 0; round < rounds; round++) {
    console.error(`Round ${round + 1} of ${rounds}`);
    const first = round % contenders.length;
    for (const { name, url } of [...contenders.slice(first), ...contenders.slice(0, first)]) {
      results.get(name)?.push(await measureAt(url));
    }
  }
  return results;
}

const interrupted = new Promise<never>((_resolve, reject) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => reject(`Stopped by ${signal}`));
});

const main = async () => {
  const provider = await startDemoProvider({ lifetimes: { accessToken: 86_400 } });
  onEnd(provider.stop);
  const { port: servicePort } = await startService({ folder, core: serviceCore, onEnd });
  const publicKey = await writePublicKey(provider, folder);
  const setting = {
    folder,
    core,
    onEnd,
    servicePort,
    publicKey,
    issuer: provider.issuer,
    audience: AUDIENCE,
  };

  const contenders: Contender[] = [];
  for (const start of [startGatehouse, startHaproxy, startApache, startNginx])
    contenders.push(...(await start(setting)));
  for (const contender of contenders) await proveChecks(contender, provider);
  console.error('Every contender passes a good token, and those that authenticate refuse five bad requests');

  const tokensFile = await writeTokens(provider, folder);
  const results = await compare((url) => measure(url, seconds, loadCore, tokensFile), contenders);
  console.log(
    `\n${TOKEN_COUNT} RS256 tokens in turn, ${CONNECTIONS} connections, median of ${rounds} × ${seconds} s`,
  );
  console.log(
    `${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}\n\n${report(results)}`,
  );
};

try {
  await Promise.race([main(), interrupted]);
  await finish(0);
} catch (error) {
  console.error(error);
  await finish(1);
}
