import type { LogLevel } from '@gatehouse/engine/process';
import { type Logger, pino } from 'pino';

export type { Logger };

export function createLog(level: LogLevel): Logger {
  return pino({
    level,
    base: { pid: process.pid, component: 'manager' },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label) => ({ level: label }) },
  });
}
