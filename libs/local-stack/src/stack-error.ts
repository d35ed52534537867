/** An expected failure, whose message is written for the user. */
export class StackError extends Error {
  override readonly name = 'StackError';
}

export function messageOf(error: unknown): string {
  return (error as Partial<Error> | undefined)?.message ?? String(error);
}

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

/** A full disk or a forbidden folder is the user's to fix, unlike a bug, which keeps its trace. */
export function explained(error: unknown): unknown {
  if (!(error as NodeJS.ErrnoException | undefined)?.syscall) return error;
  return new StackError(`Cannot run the local servers: ${messageOf(error)}`, { cause: error });
}
