import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Debian's package for each program. An absolute path stands for a file that is no program. */
export type Needs = Readonly<Record<string, string>>;

// Debian starts a server on installing it unless policy-rc.d forbids that, and enables it for the next boot.
const INSTALL_QUIETLY = `
policy=/usr/sbin/policy-rc.d
if [ ! -e $policy ]; then
  trap 'rm -f $policy' EXIT
  trap 'exit 1' INT TERM HUP
  printf '#!/bin/sh\\nexit 101\\n' > $policy && chmod +x $policy
fi
# Unasked, glewlwyd would set up a database of its own on the machine.
echo 'glewlwyd glewlwyd/config_type select No configuration' | debconf-set-selections
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" > /dev/null || exit
for package; do systemctl disable "$package.service" > /dev/null 2>&1; done
`;

function isPresent(program: string): boolean {
  if (program.startsWith('/')) return existsSync(program);
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, program)));
}

function missingPackages(needs: Needs): string[] {
  return [...new Set(Object.entries(needs).flatMap(([program, name]) => (isPresent(program) ? [] : [name])))];
}

function rootShell(): string[] | undefined {
  if (process.getuid?.() === 0) return ['sh'];
  return spawnSync('sudo', ['-n', 'true']).status === 0 ? ['sudo', '-n', 'sh'] : undefined;
}

/** Installs what is missing if it can. Otherwise it says what to install, and returns false. */
export async function ensureDebianPackages(needs: Needs): Promise<boolean> {
  process.env.PATH += `${delimiter}/usr/sbin`;
  const wanted = missingPackages(needs);
  const [shell, ...args] = (wanted.length > 0 && isPresent('apt-get') && rootShell()) || [];
  if (shell) {
    console.error(`Installing Debian packages: ${wanted.join(' ')}`);
    await once(
      spawn(shell, [...args, '-c', INSTALL_QUIETLY, 'sh', ...wanted], { stdio: ['ignore', 2, 2] }),
      'exit',
    );
  }
  const missing = missingPackages(needs);
  if (missing.length === 0) return true;
  const programs = Object.keys(needs).filter((program) => !isPresent(program));
  console.error(
    `Missing: ${programs.join(', ')}. On Debian, run:\n  sudo apt-get install ${missing.join(' ')}`,
  );
  return false;
}
