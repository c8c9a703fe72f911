import { type LogLevel, logOptions } from '@gatehouse/engine/process';
import { destination, type Logger, pino } from 'pino';

export function createLog(level: LogLevel): Logger {
  return pino(logOptions('supervisor', level), destination({ sync: true }));
}
