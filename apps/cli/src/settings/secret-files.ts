import { readFileSync } from 'node:fs';
import { StartupError } from '@gatehouse/engine/process';
import { PREFIX } from './variables.ts';

/** Each `_FILE` variable, and the setting that its content is, or is the password of. */
export const SECRET_FILES: Readonly<Record<string, string>> = {
  ENCRYPTION_KEY_FILE: 'ENCRYPTION_KEY',
  PREVIOUS_ENCRYPTION_KEY_FILE: 'PREVIOUS_ENCRYPTION_KEY',
  CLUSTER_TOKEN_FILE: 'CLUSTER_TOKEN',
  DATABASE_URL_FILE: 'DATABASE_URL',
  DATABASE_PASSWORD_FILE: 'DATABASE_URL',
  REDIS_URL_FILE: 'REDIS_URL',
  REDIS_PASSWORD_FILE: 'REDIS_URL',
};

function readSecret(variable: string, path: string): string {
  let text: string;
  try {
    text = readFileSync(path, 'utf8').trim();
  } catch (error) {
    // The path is left out, in case the secret itself was put in its place.
    throw new StartupError(`${variable}: cannot read that file (${(error as Error).message.split(',')[0]}).`);
  }
  if (!text) throw new StartupError(`${variable}: the file ${path} is empty.`);
  return text;
}

/** The environment with each file's content in place of its name. */
export function withSecretFiles(given: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const env = { ...given };
  for (const [name, setting] of Object.entries(SECRET_FILES)) {
    const [variable, target] = [PREFIX + name, PREFIX + setting];
    const [path, current] = [env[variable]?.trim(), env[target]?.trim()];
    if (!path) continue;
    delete env[variable];
    const secret = readSecret(variable, path);
    if (name === `${setting}_FILE`) {
      if (current) throw new StartupError(`Set either ${target} or ${variable}, not both.`);
      env[target] = secret;
    } else {
      const url = URL.parse(current ?? '');
      if (!url?.host || url.password) {
        throw new StartupError(`${variable} needs ${target} to be a URL with a host and no password.`);
      }
      url.password = encodeURIComponent(secret);
      env[target] = url.href;
    }
  }
  return env;
}
