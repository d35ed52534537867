import { createReadStream } from 'node:fs';
import { extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileTypeFromFile } from 'file-type';
import { LimitExceeded, type StoredFile } from '#contracts';
import { loadSharp } from '../sharp.js';

type Identity = Pick<StoredFile, 'mimeType' | 'width' | 'height'> & { extension: string };

const PROCESSABLE = /^image\/(jpeg|png|apng|gif|webp|avif|tiff)$/;

/** Text has no signature, so the name may choose among types that no browser runs. */
const HARMLESS_TEXTS: Record<string, string | undefined> = {
  '.csv': 'text/csv',
  '.json': 'application/json',
  '.md': 'text/markdown',
};

/** What a file is by its bytes, whatever its name or its sender claim. */
export async function identify(path: string, name: string, maxPixels: number): Promise<Identity> {
  const known = await fileTypeFromFile(path).catch(() => undefined);
  if (!known || known.ext === 'xml') {
    const text = await textIdentity(path, name);
    return known && text.extension !== 'svg'
      ? { mimeType: known.mime, extension: known.ext }
      : text;
  }
  const identity = { mimeType: known.mime, extension: known.ext };
  if (!PROCESSABLE.test(known.mime)) return identity;

  const sharp = await loadSharp();
  // One that cannot be read is kept all the same, and has no renditions.
  const metadata = await sharp(path, { limitInputPixels: false })
    .metadata()
    .catch(() => undefined);
  const { width, height } = metadata?.autoOrient ?? {};
  if (width && height && width * height > maxPixels) {
    const detail = `The image has ${width} by ${height} pixels, and may have ${maxPixels}`;
    throw new LimitExceeded(detail, 'COPPICE_MAX_IMAGE_PIXELS');
  }
  return { ...identity, width, height };
}

async function textIdentity(path: string, name: string): Promise<Identity> {
  const start = await buffer(createReadStream(path, { end: 16_383 }));
  if (start.some((byte) => byte < 9))
    return { mimeType: 'application/octet-stream', extension: 'bin' };
  // Past the declaration and comments, which editors put before the first element.
  const text = start
    .toString()
    .replace(/<\?[^>]*>|<!--[^]*?(-->|$)/g, '')
    .trimStart();
  if (/^<(!doctype\s+)?(svg:)?svg\b/i.test(text))
    return { mimeType: 'image/svg+xml', extension: 'svg' };
  if (/^<(!doctype\s+)?(html|head|body|script|iframe|div|p|h1|a|img)\b/i.test(text))
    return { mimeType: 'text/html', extension: 'html' };
  return {
    mimeType: HARMLESS_TEXTS[extname(name).toLowerCase()] ?? 'text/plain',
    extension: 'txt',
  };
}
