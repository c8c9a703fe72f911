import type { LoggerOptions } from 'pino';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;

export type LogLevel = (typeof LOG_LEVELS)[number];

/** The one shape of a log line, whichever process writes it. */
export function logOptions(component: string, level: LogLevel): LoggerOptions {
  return {
    level,
    base: { component, pid: process.pid },
    // pino's own `isoTime` would load pino into commands that log nothing.
    timestamp: () => `,"time":"${new Date().toISOString()}"`,
    formatters: { level: (label) => ({ level: label }) },
  };
}
