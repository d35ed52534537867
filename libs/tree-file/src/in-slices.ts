import { setImmediate } from 'node:timers/promises';

const SLICE_ITEMS = 1_000;

/** A loop that lets the event loop turn, so that a large import does not stall a server. */
export async function forEachInSlices<T>(
  items: Iterable<T>,
  visit: (item: T, at: number) => void,
): Promise<void> {
  let count = 0;
  for (const item of items) {
    visit(item, count);
    if (++count % SLICE_ITEMS === 0) await setImmediate();
  }
}
