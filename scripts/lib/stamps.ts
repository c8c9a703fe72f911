import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMPS = 'dist/.stamps';
const NOT_AN_INPUT = /^(node_modules|\.next|testing|next-env\.d\.ts)$|\.(test\.tsx?|tsbuildinfo)$/;

function filesIn(path: string): string[] {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => !NOT_AN_INPUT.test(name));
  return names.sort().flatMap((name) => filesIn(join(path, name)));
}

function fingerprint(inputs: string[]): string {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesIn)) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

export interface Step {
  name: string;
  inputs: string[];
  /** A file whose absence forces the step. */
  output?: string;
  run(): unknown;
}

/** Runs a step unless it last succeeded on inputs with the same content. */
export async function runIfStale({ name, inputs, output, run }: Step): Promise<void> {
  const stamp = join(STAMPS, name.replaceAll(' ', '-'));
  const current = fingerprint(inputs);
  if (existsSync(output ?? stamp) && existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  console.error(`Building the ${name}...`);
  rmSync(stamp, { force: true });
  await run();
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(stamp, current);
}
