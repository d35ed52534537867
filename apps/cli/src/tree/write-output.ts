import type { Writable } from 'node:stream';

const BATCH_LENGTH = 65_536;

/**
 * Resolves once the last byte has been handed over, so that exiting cannot cut the output short.
 * A reader that has had enough, such as `head`, is no failure.
 */
export async function writeOutput(chunks: Iterable<string>, output: Writable): Promise<void> {
  // A failed write reaches its callback and is also emitted, which would crash if nobody listened.
  const ignore = (): void => {};
  output.once('error', ignore);
  try {
    let batch = '';
    for (const chunk of chunks) {
      batch += chunk;
      if (batch.length < BATCH_LENGTH) continue;
      await write(batch, output);
      batch = '';
    }
    await write(batch, output);
    output.off('error', ignore);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}

function write(text: string, output: Writable): Promise<void> {
  return new Promise((resolve, reject) => {
    output.write(text, (error) => (error ? reject(error) : resolve()));
  });
}
