import { randomFillSync } from 'node:crypto';
import { v7 } from 'uuid';

const pool = new Uint8Array(16 * 256);
let used = pool.length;
let [msecs, seq] = [0, 0];

/** A UUIDv7 that sorts after the last one. The library would ask the system for randomness each time. */
export function newNodeId(): string {
  if (used === pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  const now = Date.now();
  [msecs, seq] = now > msecs ? [now, 0] : [msecs, seq + 1];
  return v7({ msecs, seq, random: pool.subarray(used, (used += 16)) });
}
