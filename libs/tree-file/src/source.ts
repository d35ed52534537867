import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';

/** A file's bytes, or its path. Either can be read more than once. */
export type Source = Buffer | string;

const SLICE_BYTES = 32_768;

export async function sizeOf(source: Source): Promise<number> {
  return typeof source === 'string' ? (await stat(source)).size : source.length;
}

/** A server goes on answering requests between the slices. */
export async function* slicesOf(source: Source): AsyncGenerator<Buffer> {
  if (typeof source === 'string') {
    yield* createReadStream(source, { highWaterMark: SLICE_BYTES }) as AsyncIterable<Buffer>;
    return;
  }
  for (let start = 0; start < source.length; start += SLICE_BYTES) {
    yield source.subarray(start, start + SLICE_BYTES);
    await setImmediate();
  }
}

export async function firstBytesOf(source: Source): Promise<Buffer> {
  for await (const slice of slicesOf(source)) return slice;
  return Buffer.alloc(0);
}
