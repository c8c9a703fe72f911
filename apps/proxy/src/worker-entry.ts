import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

/** This file sits beside the worker's entry both in the source and in the bundle. */
export const WORKER_ENTRY = fileURLToPath(
  new URL(`./proxy-worker${extname(fileURLToPath(import.meta.url))}`, import.meta.url),
);
