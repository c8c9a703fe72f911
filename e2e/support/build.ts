import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { repositoryRoot } from './paths.ts';

function build(...flags: string[]): void {
  execFileSync(process.execPath, [join(repositoryRoot, 'scripts/build.ts'), ...flags], { stdio: 'inherit' });
}

/** Vitest's global set-up: system tests run the built product. */
export const setup = () => build('--server');

/** For the few that need the UI's listener. Under `npm test` it is built already. */
export const buildUi = () => build();
