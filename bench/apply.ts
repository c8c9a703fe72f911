// Times `gatehouse config apply` of many routes, from the command's start to its end.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeFolder, runCommand, startGateway, tempFolder } from '../e2e/support/index.ts';

const SERVICES = 1000;
const ROUTES_PER_SERVICE = 10;

/** With every field that decK writes. */
const route = (name: string) => `  - name: ${name}
    paths:
    - /${name}
    protocols:
    - http
    - https
    https_redirect_status_code: 426
    path_handling: v0
    preserve_host: false
    regex_priority: 0
    request_buffering: true
    response_buffering: true
    strip_path: true
`;

const service = (index: number) => `- name: s${index}
  host: s${index}.test
  routes:
${Array.from({ length: ROUTES_PER_SERVICE }, (_, step) => route(`r${index}-${step}`)).join('')}`;

const folder = tempFolder();
const file = join(folder, 'kong.yaml');
writeFileSync(
  file,
  `_format_version: "3.0"\nservices:\n${Array.from({ length: SERVICES }, (_, index) => service(index)).join('')}`,
);

const gateway = await startGateway();

/** Of the manager, the proxy and the finished commands. Linux counts in hundredths of a second. */
function processorSeconds(): number {
  const ticks = (pid: number, from: number) => {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)?.split(' ') ?? [];
    return Number(fields[from]) + Number(fields[from + 1]);
  };
  return gateway.pids().all.reduce((sum, pid) => sum + ticks(pid, 11), ticks(process.pid, 13)) / 100;
}

try {
  for (const round of ['first apply', 'second apply']) {
    const [used, started] = [processorSeconds(), performance.now()];
    const { code, stdout, stderr } = await runCommand([
      'config',
      'apply',
      file,
      '--admin-url',
      gateway.adminUrl,
    ]);
    if (code !== 0) throw new Error(stderr);
    console.log(
      `${round}: ${((performance.now() - started) / 1000).toFixed(1)} s, with ${(processorSeconds() - used).toFixed(1)} s of processor time. ${stdout.split('\n').at(-2)}`,
    );
  }
} finally {
  await gateway.stop();
  removeFolder(folder);
}
