import { describeFailure, UsageError } from './failure.ts';
import { Lifetime } from './lifetime.ts';
import { version } from './package.ts';
import { parseSettings, type Settings } from './settings/parse.ts';
import { SECRET_FILES } from './settings/secret-files.ts';
import { PREFIX, VARIABLES } from './settings/variables.ts';
import { suggest } from './suggest.ts';

interface Command {
  summary: string;
  /** Loaded on demand, so that a process holds only the code that it runs. */
  load(): Promise<{ run(settings: Settings, lifetime: Lifetime): Promise<void> }>;
}

const COMMANDS = new Map<string, Command>([
  ['start', { summary: 'Run the manager and the proxy', load: () => import('./commands/start.ts') }],
  ['manager', { summary: 'Run the UI and the Admin API alone', load: () => import('./commands/manager.ts') }],
  ['proxy', { summary: 'Run a proxy that follows a manager', load: () => import('./commands/proxy.ts') }],
  [
    'demo',
    {
      summary: 'Like start, with a demo provider and an echo service',
      load: () => import('./commands/demo.ts'),
    },
  ],
]);

/** A command that takes arguments, does its work and ends. */
interface Task {
  summary: string;
  load(): Promise<{ run(settings: Settings, args: string[]): Promise<void> }>;
}

const TASKS = new Map<string, Task>([
  [
    'admin',
    {
      summary: 'reset [NAME] [--token]: give a super admin a new password or an API token',
      load: () => import('./commands/admin-reset.ts'),
    },
  ],
  [
    'backup',
    {
      summary: 'FILE [--force]: copy the database while the gateway runs',
      load: () => import('./commands/backup.ts'),
    },
  ],
  [
    'restore',
    {
      summary: 'FILE [--force]: put a backup into SQLite or PostgreSQL',
      load: () => import('./commands/restore.ts'),
    },
  ],
  [
    'health',
    { summary: '[proxy|manager]: exit with 0 if it is ready', load: () => import('./commands/health.ts') },
  ],
]);

const EXIT = { ok: 0, failed: 1, usage: 2 };

function help(): string {
  return [
    'Usage: gatehouse COMMAND',
    '',
    'Commands:',
    `  ${'config'.padEnd(15)}Check, diff, apply or export declarative files; see config --help`,
    ...[...COMMANDS, ...TASKS].map(([name, { summary }]) => `  ${name.padEnd(15)}${summary}`),
    '',
    'Options:',
    '  -h, --help     Show this text',
    '  -v, --version  Show the version',
    '',
    'Settings come from the environment:',
    ...Object.entries(VARIABLES).map(([name, variable]) => {
      const fallback = variable.default === undefined ? '' : ` (default ${variable.default})`;
      return `  ${(PREFIX + name).padEnd(35)}${variable.help}${fallback}`;
    }),
    '',
    'Secrets can come from files, named by:',
    ...Object.keys(SECRET_FILES).map((name) => `  ${PREFIX}${name}`),
  ].join('\n');
}

function report(message: string): void {
  console.error(message.replace(/^(?=\S)/gm, 'gatehouse: '));
}

async function serve(command: Command): Promise<number> {
  const lifetime = new Lifetime();
  try {
    const { settings, warnings } = parseSettings(process.env);
    warnings.forEach(report);
    const { run } = await command.load();
    await Promise.race([run(settings, lifetime), lifetime.interrupted]);
    await lifetime.interrupted;
    return EXIT.ok;
  } catch (error) {
    report(describeFailure(error));
    return EXIT.failed;
  } finally {
    await lifetime.end();
  }
}

async function perform(task: Task, args: string[]): Promise<number> {
  try {
    const { run } = await task.load();
    await run(parseSettings(process.env).settings, args);
    return EXIT.ok;
  } catch (error) {
    report(describeFailure(error));
    return error instanceof UsageError ? EXIT.usage : EXIT.failed;
  }
}

export async function runCli(args: string[]): Promise<number> {
  const [name, extra] = args;
  if (name === undefined) {
    console.error(help());
    return EXIT.usage;
  }
  if (name === 'config') return (await import('./commands/config.ts')).runConfig(args.slice(1), report);
  if (name === 'help' || args.includes('--help') || args.includes('-h')) {
    console.log(help());
    return EXIT.ok;
  }
  if (name === '--version' || name === '-v') {
    console.log(version);
    return EXIT.ok;
  }
  const task = TASKS.get(name);
  if (task) return perform(task, args.slice(1));
  const command = COMMANDS.get(name);
  if (!command) {
    const meant = suggest(name, [...COMMANDS.keys(), ...TASKS.keys(), 'config', '--help', '--version']);
    report(`Unknown command "${name}". ${meant ? `Did you mean "${meant}"?` : 'See gatehouse --help.'}`);
    return EXIT.usage;
  }
  if (extra !== undefined) {
    report(`"${name}" takes no arguments, but got "${extra}". Settings are ${PREFIX} variables: see --help.`);
    return EXIT.usage;
  }
  return serve(command);
}
