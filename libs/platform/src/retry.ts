import { setTimeout } from 'node:timers/promises';

const QUIET_MS = 8000;

/** A server that has just started refuses for a moment, which is not worth a line in the log. */
export class FailureStreak {
  private since: number | undefined;

  /** True once in a streak: when it has lasted. */
  isWorthTelling(): boolean {
    this.since ??= performance.now();
    if (performance.now() - this.since < QUIET_MS) return false;
    this.since = Infinity;
    return true;
  }

  end(): void {
    this.since = undefined;
  }
}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const cause = error instanceof AggregateError ? (error.errors[0] as unknown) : error.cause;
  // MongoDB's driver gives a description of its servers as a cause.
  const inner = cause instanceof Error || typeof cause === 'string' ? messageOf(cause) : '';
  return error.message.includes(inner) ? error.message : `${error.message}: ${inner}`;
}

/** Waits, but no longer than until the signal is aborted. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(ms, undefined, { signal }).catch(() => undefined);
}

/** Stops waiting for work that takes too long. The work itself cannot be stopped. */
export async function withinTime<Result>(
  ms: number,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const settled = new AbortController();
  const late = setTimeout(ms, undefined, { signal: settled.signal }).then((): never => {
    throw new Error(`No answer within ${ms} ms`);
  });
  return Promise.race([Promise.resolve().then(work), late]).finally(() => settled.abort());
}

/** Tries again with a growing pause, and gives up only when the signal is aborted. */
export async function untilItWorks<Result>(
  work: () => Promise<Result>,
  signal: AbortSignal,
  onFailure: (error: unknown) => void,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    signal.throwIfAborted();
    try {
      return await work();
    } catch (error) {
      if (signal.aborted) throw error;
      onFailure(error);
      await pause(Math.min(2000, 25 * 2 ** attempt), signal);
    }
  }
}
