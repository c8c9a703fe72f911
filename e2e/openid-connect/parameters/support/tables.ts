import { basename } from 'node:path';
import type { Case } from './case.ts';

const modules = import.meta.glob<Case[]>('../cases/*.ts', { eager: true, import: 'cases' });

/** Every file in `cases`, by topic. The runner and the coverage check both read this. */
export const TABLES = Object.entries(modules).map(([file, cases]) => ({
  topic: basename(file, '.ts'),
  cases,
}));
