import { type LogLevel, logOptions } from '@gatehouse/engine/process';
import pino from 'pino';
import { MAX_UNWRITTEN_LOG_BYTES } from './limits.ts';

export type Log = pino.Logger;

/** A write of this size to a pipe is atomic, so the lines of several workers do not mix. */
const ATOMIC_WRITE_BYTES = 4096;

export function createLog(level: LogLevel): Log {
  return pino(
    logOptions('proxy', level),
    pino.destination({ sync: false, maxWrite: ATOMIC_WRITE_BYTES, maxLength: MAX_UNWRITTEN_LOG_BYTES }),
  );
}

export const describeError = (error: unknown): string =>
  error instanceof Error
    ? error.message || ((error as NodeJS.ErrnoException).code ?? error.name)
    : String(error);
