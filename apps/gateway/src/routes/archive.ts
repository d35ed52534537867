import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import yauzl from 'yauzl';
import { LimitExceeded, NotFound, Problem } from '#contracts';
import type { Content } from '#delivery';
import { messageOf } from '#platform';
import { fileAnswer } from './answers.js';

/** An uploaded page may run scripts, but not on the origin that the admin has. */
export const UPLOADED_POLICY = 'sandbox allow-scripts allow-popups';

/** One entry of a zip file, or the `index.html` of a folder in it. */
export async function entryOf(
  source: string | Buffer,
  asked: string,
  maxBytes: number,
): Promise<Content> {
  const options = { lazyEntries: true, autoClose: false };
  const open =
    typeof source === 'string'
      ? promisify<string, object, yauzl.ZipFile>(yauzl.open)(source, options)
      : promisify<Buffer, object, yauzl.ZipFile>(yauzl.fromBuffer)(source, options);
  try {
    const zip = await open;
    try {
      const entry = await find(zip, [asked, `${asked}/index.html`.replace(/^\/|(?<=\/)\//g, '')]);
      if (!entry) throw new NotFound('The archive has no such file.');
      if (entry.uncompressedSize > maxBytes)
        throw new LimitExceeded(`An entry may hold ${maxBytes} bytes`, 'COPPICE_MAX_UPLOAD_BYTES');
      const bytes = await promisify<yauzl.Entry, NodeJS.ReadableStream>(
        zip.openReadStream.bind(zip),
      )(entry);
      return fileAnswer(entry.fileName, await buffer(bytes));
    } finally {
      zip.close();
    }
  } catch (error) {
    if (error instanceof Problem) throw error;
    const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error);
    throw new Problem(422, 'archive-unreadable', `The archive cannot be read: ${cause}`);
  }
}

function find(zip: yauzl.ZipFile, names: string[]): Promise<yauzl.Entry | undefined> {
  return new Promise((resolve, reject) => {
    zip.on('error', reject).on('end', () => resolve(undefined));
    zip.on('entry', (entry: yauzl.Entry) => {
      if (names.includes(entry.fileName.normalize()) && !entry.fileName.endsWith('/'))
        resolve(entry);
      else zip.readEntry();
    });
    zip.readEntry();
  });
}
