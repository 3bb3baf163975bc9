import type { ErrorCode } from './error-codes.js';

/** An error that the user can act on. Branch on its code, never on its message. */
export class IntegrateError extends Error {
  override readonly name: string = 'IntegrateError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function asIntegrateError(error: unknown): IntegrateError {
  if (error instanceof IntegrateError) return error;
  const isFromSystem = error instanceof Error && 'syscall' in error;
  const hint = isFromSystem
    ? 'Check the path, its permissions and the free disk space, then run again.'
    : 'This is a bug in @fam/integrate. Please report it, with the log.';
  return new IntegrateError(isFromSystem ? 'system-error' : 'unexpected', messageOf(error), hint);
}
