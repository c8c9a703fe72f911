import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, startDaemon } from '../e2e/support/index.ts';
import type { Setting } from './contender.ts';

export function allowedCores(): number[] {
  const list = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '';
  return list.split(',').flatMap((range) => {
    const [from = 0, to = from] = range.split('-').map(Number);
    return Array.from({ length: to - from + 1 }, (_, offset) => from + offset);
  });
}

export type Place = Pick<Setting, 'folder' | 'core' | 'onEnd'>;

/** Runs a server on one core and a free port. The path of its configuration file ends the command. */
export async function startPinned(
  { folder, core, onEnd }: Place,
  command: string[],
  config: (port: number) => string,
) {
  const port = await freePort();
  const file = join(folder, `${port}.conf`);
  writeFileSync(file, config(port));
  // Apache signals its whole process group when it stops, so each server gets a group of its own.
  const daemon = await startDaemon('taskset', ['-c', String(core), ...command, file], port, {
    detached: true,
  });
  onEnd(daemon.stop);
  return { port, url: `http://127.0.0.1:${port}/` };
}
