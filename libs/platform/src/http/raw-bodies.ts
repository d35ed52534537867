import type { IncomingMessage } from 'node:http';
import { InvalidInput, Problem } from '#contracts';
import { problemOfStatus } from './problems.js';

const MAX_BYTES = 1_000_000;

/** For a route with `STREAMED_BODY` that needs its bytes as they were sent. */
export async function bodyOf(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of request as AsyncIterable<Buffer>)
      if ((size += chunk.length) <= MAX_BYTES) chunks.push(chunk);
  } catch {
    throw InvalidInput.at('body', 'The request broke off');
  }
  if (size > MAX_BYTES)
    throw new Problem(413, 'limit-exceeded', `The body may hold ${MAX_BYTES} bytes.`);
  return Buffer.concat(chunks);
}

/** The fields of an HTML form, as text. */
export async function formOf(request: IncomingMessage): Promise<Record<string, string>> {
  const body = await bodyOf(request);
  if (
    body.length > 0 &&
    !/^application\/x-www-form-urlencoded/i.test(request.headers['content-type'] ?? '')
  )
    throw problemOfStatus(415, 'Send the form as application/x-www-form-urlencoded.');
  return Object.fromEntries(new URLSearchParams(body.toString()));
}

/** Where a form may send its visitor back to: a path of the same host, with the outcome as `login`. */
export function returnPath(next: string | undefined, outcome?: string): string {
  const here = 'http://same-host.invalid';
  const given = URL.canParse(next ?? '/', here) ? new URL(next ?? '/', here) : undefined;
  const url = given?.origin === here ? given : new URL(here);
  url.searchParams.delete('login');
  if (outcome) url.searchParams.set('login', outcome);
  return url.pathname.replace(/^\/+/, '/') + url.search;
}
