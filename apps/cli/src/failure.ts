/** The command line itself is wrong. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** A cause that the operator can fix is told plainly. Anything else is a fault of ours, and keeps its stack. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.name === 'StartupError' || error instanceof UsageError
    ? error.message
    : (error.stack ?? error.message);
}
