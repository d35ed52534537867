import { StringDecoder } from 'node:string_decoder';

/** The lines of a stream of UTF-8. Unlike readline, it passes on the stream's errors. */
export async function* linesOf(input: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const decoder = new StringDecoder();
  let open = '';
  for await (const chunk of input) {
    const lines = decoder.write(chunk).split('\n');
    lines[0] = open + lines[0];
    open = lines.pop()!;
    yield* lines;
  }
  if (open !== '') yield open;
}
