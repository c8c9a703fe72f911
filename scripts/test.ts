// Runs every check, even after one fails, and ends with one line of totals.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureDebianPackages } from './lib/debian-packages.ts';

const TEST_PEERS = {
  // Chromium without its windows, which takes a quarter less time.
  'chromium-headless-shell': 'chromium-headless-shell',
  curl: 'curl',
  // Only to read the compose file. Debian merely recommends an engine, so none comes with it.
  'docker-compose': 'docker-compose',
  git: 'git',
  glewlwyd: 'glewlwyd',
  // Or apt would meet glewlwyd's needs with MariaDB's client.
  '/usr/share/dbconfig-common/internal/dbc-no-thanks': 'dbconfig-no-thanks',
  http: 'httpie',
  jq: 'jq',
  memcached: 'memcached',
  openssl: 'openssl',
  pg_ctlcluster: 'postgresql',
  ps: 'procps',
  'redis-cli': 'redis-tools',
  'redis-server': 'redis-server',
  tinyproxy: 'tinyproxy-bin',
};

interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

const reports = mkdtempSync(join(tmpdir(), 'gatehouse-reports-'));
const vitestReport = join(reports, 'vitest.json');
const playwrightReport = join(reports, 'playwright.json');
process.env.PLAYWRIGHT_JSON_OUTPUT_FILE = playwrightReport;
// The tests start hundreds of processes from the same files.
process.env.NODE_COMPILE_CACHE = join(reports, 'compile-cache');
process.on('exit', () => rmSync(reports, { recursive: true }));

const total = { passed: 0, failed: 0 };
const problems: string[] = [];

function problem(text: string, count = 1): void {
  problems.push(text);
  total.failed += count;
}

function run(name: string, program: string, ...args: string[]): boolean {
  console.log(`\n== ${name}`);
  const { status, signal, error } = spawnSync(program, args, { stdio: 'inherit' });
  if (signal === 'SIGINT') process.exit(130);
  if (error) console.error(error.message);
  return status === 0;
}

function check(name: string, program: string, ...args: string[]): void {
  if (!run(name, program, ...args)) problem(`${name} failed`);
}

function suite(name: string, command: [string, ...string[]], count: () => Counts | undefined): void {
  const succeeded = run(name, ...command);
  const { passed, failed, skipped } = count() ?? { passed: 0, failed: 0, skipped: 0 };
  total.passed += passed;
  if (failed > 0) problem(`${name}: ${failed} failed`, failed);
  else if (!succeeded || passed === 0) problem(`${name}: the run itself failed`);
  if (skipped > 0) problem(`${name}: ${skipped} skipped, which counts as failed`, skipped);
}

const readReport = (path: string) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined);

const hasPeers = ensureDebianPackages(TEST_PEERS);

// The build comes first because it generates types that the checks read.
check('Build', 'node', 'scripts/build.ts');
check('Lint', 'biome', 'ci', '--error-on-warnings', '.');
check('Types', 'tsc');
if (!(await hasPeers)) process.exit(1);
suite(
  'Unit and system tests',
  [
    'vitest',
    'run',
    '--allowOnly=false',
    '--reporter=default',
    '--reporter=json',
    `--outputFile.json=${vitestReport}`,
  ],
  () => {
    const report = readReport(vitestReport);
    if (!report) return undefined;
    const { numPassedTests: passed, numFailedTests: failed, numTotalTests: all } = report;
    return { passed, failed, skipped: all - passed - failed };
  },
);
suite('Browser tests', ['playwright', 'test', '--forbid-only', '--reporter=list,json'], () => {
  const stats = readReport(playwrightReport)?.stats;
  return stats && { passed: stats.expected, failed: stats.unexpected + stats.flaky, skipped: stats.skipped };
});

console.log(['', ...problems, `${total.passed} passed, ${total.failed} failed`].join('\n'));
process.exitCode = total.failed > 0 ? 1 : 0;
