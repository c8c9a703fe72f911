import { StartupError } from '@gatehouse/engine/process';
import type { z } from 'zod';
import { suggest } from '../suggest.ts';
import { SECRET_FILES, withSecretFiles } from './secret-files.ts';
import { isLoopback } from './values.ts';
import { PREFIX, VARIABLES } from './variables.ts';

export type Settings = { [Name in keyof typeof VARIABLES]: z.output<(typeof VARIABLES)[Name]['schema']> };

/** Kubernetes sets these for every Service whose name begins with "gatehouse". */
const SERVICE_LINK = /(^|_)(SERVICE_(HOST|PORT(_\w+)?)|PORT_\d+_(TCP|UDP)(_\w+)?)$/;

function nameProblem(name: string, value: string): string | undefined {
  if (name in VARIABLES || SERVICE_LINK.test(name) || /^(tcp|udp):\/\//.test(value)) return undefined;
  const meant = suggest(name.toUpperCase(), Object.keys({ ...VARIABLES, ...SECRET_FILES }));
  return `${PREFIX}${name} is not a setting. ${meant ? `Did you mean ${PREFIX}${meant}?` : 'See gatehouse --help.'}`;
}

/** Throws all problems at once, one on each line. An empty variable counts as unset. */
export function parseSettings(given: NodeJS.ProcessEnv): { settings: Settings; warnings: string[] } {
  const env = withSecretFiles(given);
  const problems = Object.entries(env).flatMap(([name, value]) =>
    name.startsWith(PREFIX) && value ? (nameProblem(name.slice(PREFIX.length), value) ?? []) : [],
  );
  const values = Object.entries(VARIABLES).map(([name, variable]) => {
    const result = variable.schema.safeParse(env[PREFIX + name]?.trim() || variable.default);
    if (!result.success) problems.push(`${PREFIX}${name}: ${result.error.issues[0]?.message}.`);
    return [name, result.data];
  });
  if (problems.length > 0) throw new StartupError(problems.join('\n'));

  const settings = Object.fromEntries(values) as Settings;
  if (settings.DATABASE_URL && settings.DECLARATIVE_CONFIG) {
    throw new StartupError(
      `${PREFIX}DECLARATIVE_CONFIG runs without a database. Unset it or ${PREFIX}DATABASE_URL.`,
    );
  }
  const warnings: string[] = [];
  if (settings.ADMIN_LISTEN && !isLoopback(settings.ADMIN_LISTEN)) {
    if (settings.ADMIN_AUTH === false) {
      warnings.push(
        `${PREFIX}ADMIN_AUTH is forced on, because ${PREFIX}ADMIN_LISTEN is not a loopback address.`,
      );
    }
    settings.ADMIN_AUTH = true;
  }
  return { settings, warnings };
}
