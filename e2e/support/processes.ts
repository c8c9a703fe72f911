import { execFileSync } from 'node:child_process';

export interface ProcessRow {
  pid: number;
  parent: number;
  command: string;
}

/** Zombies are left out: they have ended, and a container may have no init that reaps them. */
function livingProcesses(): ProcessRow[] {
  const table = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' });
  return [...table.matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(.*)$/gm)].map(([, pid, parent, command = '']) => ({
    pid: Number(pid),
    parent: Number(parent),
    command,
  }));
}

export function descendantsOf(pid: number, rows = livingProcesses()): ProcessRow[] {
  return rows.filter((row) => row.parent === pid).flatMap((row) => [row, ...descendantsOf(row.pid, rows)]);
}

export function stillRunning(pids: number[]): number[] {
  return livingProcesses().flatMap(({ pid }) => (pids.includes(pid) ? [pid] : []));
}

export function killIfRunning(pid: number, signal: NodeJS.Signals = 'SIGKILL'): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
