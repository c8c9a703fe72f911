import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { repositoryRoot } from './paths.ts';

/** Vitest's global set-up: system tests run the built product. */
export function setup(): void {
  execFileSync(process.execPath, [join(repositoryRoot, 'scripts/build.ts'), '--server'], {
    stdio: 'inherit',
  });
}
