/** A cause that the operator can fix. The command prints its message as one line, with no stack. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}
