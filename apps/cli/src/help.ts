import { COMMANDS, TASKS } from './command-table.ts';
import { SECRET_FILES } from './settings/secret-files.ts';
import { PREFIX, VARIABLES } from './settings/variables.ts';

export function help(): string {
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
