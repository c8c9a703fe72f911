import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const CONNECTIONS = 32;

const SCRIPT = fileURLToPath(new URL('tokens.lua', import.meta.url));

export interface Sample {
  /** Replies with status 200 per second. */
  rate: number;
  p99Ms: number;
  /** Other replies and socket errors. */
  failed: number;
}

export async function measure(
  url: string,
  seconds: number,
  core: number,
  tokensFile: string,
): Promise<Sample> {
  const wrk = ['wrk', '-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '-s', SCRIPT, url, '--', tokensFile];
  const { stdout } = await promisify(execFile)('taskset', ['-c', String(core), ...wrk]);
  return JSON.parse(stdout.slice(stdout.lastIndexOf('{')));
}
