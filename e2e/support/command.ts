import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { repositoryRoot } from './paths.ts';

export type Env = Record<string, string | undefined>;

export interface CommandOptions {
  env?: Env;
  /** The Node binary, if not the one that runs the tests. */
  node?: string;
  /** An installed `gatehouse`, in place of the checkout's. */
  program?: string;
  /** False sends the logs to /dev/null, for runs under load. */
  keepLogs?: boolean;
}

/** The developer's own settings must not reach a gateway under test. */
export function cleanEnv(): Env {
  const own = /^(GATEHOUSE_|VITEST|NODE_ENV$|FORCE_COLOR$)/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name)));
}

/** Starts the built `gatehouse` command and collects its output. */
export function spawnCommand(
  args: string[],
  {
    env,
    node = process.execPath,
    program = join(repositoryRoot, 'dist/gatehouse.js'),
    keepLogs = true,
  }: CommandOptions = {},
) {
  const child = spawn(node, [program, ...args], {
    env: { ...cleanEnv(), ...env } as NodeJS.ProcessEnv,
    // The command stops when the channel closes, so a crashed test run leaves nothing behind.
    stdio: ['ignore', keepLogs ? 'pipe' : 'ignore', 'pipe', 'ipc'],
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.setEncoding('utf8').on('data', (chunk) => {
      output[stream] += chunk;
    });
  }
  /** Settles when the command and every process that shares its output have ended. */
  const closed: Promise<number | null> = once(child, 'close').then(([code]) => code);
  return { child, output, closed };
}

/** Runs a command that is expected to end by itself. */
export async function runCommand(args: string[], options?: CommandOptions) {
  const { output, closed } = spawnCommand(args, options);
  return { code: await closed, ...output };
}

/** Starts a serving command, and gives the rows of the banner that it prints when ready. */
export async function startCommand(args: string[], options?: CommandOptions) {
  const command = spawnCommand(args, options);
  const { child, output, closed } = command;
  await new Promise<void>((resolve, reject) => {
    child.stderr?.on('data', () => output.stderr.includes('Press Ctrl-C') && resolve());
    closed.then(
      (code) => reject(new Error(`gatehouse ended with ${code}:\n${output.stderr}${output.stdout}`)),
      reject,
    );
  });
  const rows = [...output.stderr.matchAll(/^ {2}(\S.*?) {2,}(.+)$/gm)].map(([, label, value]) => [
    label,
    value,
  ]);
  return { ...command, banner: Object.fromEntries(rows) as Record<string, string | undefined> };
}
