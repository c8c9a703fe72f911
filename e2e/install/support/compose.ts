// Runs the services of docker-compose.yml as plain processes. Names and ports become loopback ports, and
// volumes become folders. All else is as the file and the image say.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parse } from 'yaml';
import { freePort } from '../../support/daemon.ts';
import { eventually } from '../../support/eventually.ts';
import { repositoryRoot } from '../../support/paths.ts';
import { type Postgresql, runSql } from '../../support/postgresql.ts';
import { containerUser, type Image, mapPaths } from './image.ts';

/** As Debian's docker-compose reads and checks it, for which it needs no engine. */
export function readCompose() {
  const args = ['-f', 'docker-compose.yml', '--profile', 'demo', 'config'];
  const text = execFileSync('docker-compose', args, { cwd: repositoryRoot, encoding: 'utf8' });
  return parse(text.replaceAll('$$', () => '$'));
}

const PORT = /\b(?:5432|6379|[89]\d{3})\b/g;

export async function composeProject(image: Image, folder: string, postgresql: Postgresql) {
  const { services } = readCompose();
  const ports = { 5432: postgresql.port };
  for (const [port] of JSON.stringify(services).matchAll(PORT)) {
    while (!ports[port]) {
      const free = await freePort();
      if (!Object.values(ports).includes(free)) ports[port] = free;
    }
  }
  const networksOf = (name: string) => Object.keys(services[name].networks ?? {});
  const running = new Map<string, ReturnType<typeof run>>();

  /** A path in a service's container. A volume takes its owner from the image, as in Docker. */
  function locate(name: string, path: string): string {
    for (const [volume, target] of (services[name].volumes ?? []).map((entry) => entry.split(':'))) {
      if (!`${path}/`.startsWith(`${target}/`)) continue;
      const [place, model] = [join(folder, volume), join(image.root, target)];
      const isNew = mkdirSync(place, { recursive: true });
      if (isNew && existsSync(model)) chownSync(place, statSync(model).uid, statSync(model).gid);
      return place + path.slice(target.length);
    }
    return join(image.root, path);
  }

  function translate(name: string, text: string): string {
    const onLoopback = text
      .replaceAll('0.0.0.0', '127.0.0.1')
      .replace(/(?<=\/\/|@)[a-z]+(?=:\d)/, (host) => {
        if (networksOf(host).some((network) => networksOf(name).includes(network))) return '127.0.0.1';
        throw new Error(`${name} shares no network with ${host}`);
      })
      .replace(PORT, (port) => String(ports[port]));
    return mapPaths(onLoopback, (path) => locate(name, path));
  }

  /** Like `docker compose exec`. */
  function run(name: string, command: string[], input?: Buffer) {
    const { build, environment } = services[name];
    const settings = Object.entries<string>({ ...(build && image.env), ...environment });
    const [program, ...args] = command.map((word) => translate(name, word));
    const child = spawn(program, args, {
      ...containerUser,
      cwd: image.root,
      env: {
        PATH: [image.bin, '/usr/bin', '/bin'].join(delimiter),
        ...Object.fromEntries(settings.map(([variable, value]) => [variable, translate(name, value)])),
      },
    });
    child.stdin.end(input);
    const chunks = { stdout: [], stderr: [] };
    for (const stream of ['stdout', 'stderr'])
      child[stream].on('data', (chunk) => chunks[stream].push(chunk));
    const stdout = () => Buffer.concat(chunks.stdout);
    const output = () => `${stdout()}${Buffer.concat(chunks.stderr)}`;
    const ended = once(child, 'close').then(([code]) => ({ code, stdout: stdout(), output: output() }));
    return { child, output, ended };
  }

  /** Does what the official image does with its variables, on Debian's server. */
  async function setUpPostgres(): Promise<void> {
    const {
      POSTGRES_USER: user,
      POSTGRES_DB: database,
      POSTGRES_PASSWORD_FILE,
    } = services.postgres.environment;
    if ((await runSql(postgresql.url, `SELECT FROM pg_database WHERE datname = '${database}'`)).length)
      return;
    const password = readFileSync(locate('postgres', POSTGRES_PASSWORD_FILE), 'utf8').trim();
    await runSql(postgresql.url, `CREATE DATABASE ${database}`);
    await runSql(postgresql.url, `ALTER ROLE ${user} PASSWORD '${password}'`);
    postgresql.url = Object.assign(new URL(postgresql.url), { password }).href;
  }

  function health(name: string) {
    const [form, ...words] = services[name].healthcheck?.test ?? ['CMD', ...image.healthcheck];
    return run(name, form === 'CMD-SHELL' ? ['sh', '-c', ...words] : words).ended;
  }

  async function awaitCondition(name: string, condition: string): Promise<void> {
    if (condition === 'service_started') return;
    const probe = () => (condition === 'service_healthy' ? health(name) : running.get(name).ended);
    const passes = async () => {
      const { code, output } = await probe();
      if (code !== 0)
        throw new Error(`${name} is not ${condition}: ${output}\n${running.get(name)?.output()}`);
    };
    await eventually(passes, { timeout: 120_000, interval: 500 });
  }

  async function start(name: string): Promise<void> {
    const { build, entrypoint = build ? image.entrypoint : [], command, depends_on = {} } = services[name];
    if (running.has(name)) return;
    for (const [other, { condition }] of Object.entries(depends_on)) {
      await start(other);
      await awaitCondition(other, condition);
    }
    if (name === 'postgres') await setUpPostgres();
    else running.set(name, run(name, [...entrypoint, ...(command ?? image.command)]));
  }

  /** Gives the exit codes. The volumes stay. */
  async function stop(...names: string[]) {
    const codes = {};
    for (const name of names) {
      running.get(name).child.kill('SIGTERM');
      codes[name] = (await running.get(name).ended).code;
      running.delete(name);
    }
    return codes;
  }

  return {
    health,
    url: (port: number) => `http://127.0.0.1:${ports[port]}`,
    logs: (name: string) => running.get(name).output(),
    exec: (name: string, line: string, input?: Buffer) => run(name, line.split(' '), input).ended,
    /** Like `docker compose up --wait`. */
    async up(...names: string[]) {
      for (const name of names) await start(name);
      for (const name of names) await awaitCondition(name, 'service_healthy');
    },
    down: () => stop(...[...running.keys()].reverse()),
  };
}
