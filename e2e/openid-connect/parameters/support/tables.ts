import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import type { Case } from './case.ts';

const FOLDER = new URL('../cases/', import.meta.url);

/** Every file in `cases`, by topic. The runner and the coverage check both read this. */
export const TABLES: { topic: string; cases: Case[] }[] = await Promise.all(
  readdirSync(FOLDER).map(async (file) => ({
    topic: basename(file, '.ts'),
    cases: (await import(new URL(file, FOLDER).href)).cases,
  })),
);
