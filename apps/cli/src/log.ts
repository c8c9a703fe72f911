import type { LogLevel } from '@gatehouse/engine/process';
import { destination, type Logger, pino } from 'pino';

export function createLog(level: LogLevel): Logger {
  return pino(
    {
      level,
      base: { component: 'supervisor', pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    destination({ sync: true }),
  );
}
