import { request } from 'undici';

/** Half of what Varnish takes in one header by default. */
const HEADER_BYTES = 4000;
const TIMEOUT_MS = 3000;

/** Purges by xkey, in the way that deploy/varnish/default.vcl expects. */
export async function purgeVarnish(url: string, tags: readonly string[]): Promise<void> {
  for (const xkey of headersOf(tags)) {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const { statusCode, body } = await request(url, { method: 'PURGE', headers: { xkey }, signal });
    await body.dump();
    if (statusCode >= 300) throw new Error(`It answered PURGE with ${statusCode}`);
  }
}

function* headersOf(tags: readonly string[]): Generator<string> {
  let header = '';
  for (const tag of tags) {
    if (header.length + tag.length >= HEADER_BYTES) {
      yield header;
      header = '';
    }
    header = header ? `${header} ${tag}` : tag;
  }
  if (header) yield header;
}
