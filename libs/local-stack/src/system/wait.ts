import { setTimeout as delay } from 'node:timers/promises';

const POLL_MS = 25;

/** Resolves to whether the condition came true in time. */
export async function waitUntil(
  condition: () => boolean | Promise<boolean>,
  { timeoutMs = Infinity, signal }: { timeoutMs?: number; signal?: AbortSignal },
): Promise<boolean> {
  const deadline = performance.now() + timeoutMs;
  signal?.throwIfAborted();
  while (!(await condition())) {
    if (performance.now() >= deadline) return false;
    await delay(POLL_MS, undefined, { signal });
  }
  return true;
}

/** Runs the action when the signal fires, or now if it has. Returns a function that cancels. */
export function onAbort(signal: AbortSignal, action: () => void): () => void {
  if (signal.aborted) action();
  else signal.addEventListener('abort', action, { once: true });
  return () => signal.removeEventListener('abort', action);
}
