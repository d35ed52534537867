import type { IncomingMessage } from 'node:http';
import { InvalidInput, LimitExceeded } from '#contracts';

/** A request's body, as long as it keeps within the limit. */
export async function* uploaded(request: IncomingMessage, limit: number): AsyncGenerator<Buffer> {
  const tooLarge = new LimitExceeded(`A file may hold ${limit} bytes`, 'COPPICE_MAX_IMPORT_BYTES');
  let size = 0;
  try {
    if (Number(request.headers['content-length']) > limit) throw tooLarge;
    for await (const chunk of request.iterator({
      destroyOnReturn: false,
    }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > limit) throw tooLarge;
      yield chunk;
    }
  } catch (error) {
    // The sender reads the refusal only once it has got rid of the rest.
    request.resume();
    throw request.readableAborted ? InvalidInput.at('body', 'The upload broke off') : error;
  }
  if (size === 0) throw InvalidInput.at('body', 'Send the file as the body');
}
