import type { OutgoingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import contentDisposition from 'content-disposition';
import type { FastifyReply } from 'fastify';
import parseRange from 'range-parser';
import { Problem } from '#contracts';

export interface Download {
  name: string;
  mimeType: string;
  size: number;
  etag: string;
  caching: OutgoingHttpHeaders;
  open(range?: { start: number; end: number }): Readable;
}

/** What a browser shows without running it. */
const INLINE =
  /^(image\/(jpeg|png|apng|gif|webp|avif|bmp|x-icon)|(audio|video)\/.+|application\/pdf|text\/(plain|vtt))$/;

/** Uploads share the admin's origin, so one that is opened as a page gets neither that nor scripts. */
const SANDBOX = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:";

export function sendBytes(reply: FastifyReply, download: Download): FastifyReply {
  const { name, mimeType, size, etag } = download;
  const { headers, method } = reply.request;
  const { range: asked, 'if-range': ifRange = etag } = headers;
  const isKnown = headers['if-none-match']?.includes(etag) === true;
  const ranges =
    asked?.startsWith('bytes=') && ifRange === etag && !isKnown
      ? parseRange(size, asked, { combine: true })
      : -2;
  if (ranges === -1) {
    const problem = new Problem(416, 'range-not-satisfiable', `The file has ${size} bytes.`);
    problem.headers['content-range'] = `bytes */${size}`;
    throw problem;
  }

  reply.removeHeader('vary');
  reply.headers({
    ...download.caching,
    etag,
    'accept-ranges': 'bytes',
    'x-content-type-options': 'nosniff',
  });
  // Players and PDF viewers do not start in a sandbox.
  if (!/^(audio\/|video\/|application\/pdf)/.test(mimeType))
    reply.header('content-security-policy', SANDBOX);
  if (isKnown) return reply.status(304).send();

  // Several ranges are answered with the whole, as HTTP allows.
  const range = ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
  if (range) reply.status(206).header('content-range', `bytes ${range.start}-${range.end}/${size}`);
  reply.headers({
    'content-type': mimeType.startsWith('text/') ? `${mimeType}; charset=utf-8` : mimeType,
    'content-disposition': contentDisposition(name, {
      type: INLINE.test(mimeType) ? 'inline' : 'attachment',
    }),
    'content-length': range ? range.end - range.start + 1 : size,
  });
  return reply.send(
    method === 'HEAD'
      ? Readable.from([])
      : download.open(range && { start: range.start, end: range.end + 1 }),
  );
}
