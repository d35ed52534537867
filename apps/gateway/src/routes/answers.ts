import { readFile } from 'node:fs/promises';
import { contentType } from 'mime-types';
import { decodedSegments } from '#contracts';
import { type Content, HTML_TYPE } from '#delivery';
import type { Theme } from '../site/theme.js';

export function redirectTo(url: string, status: number): Content {
  const location = url.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent);
  return { status, type: HTML_TYPE, body: Buffer.alloc(0), headers: { location } };
}

export function fileAnswer(name: string, body: Buffer): Content {
  const type = contentType(name.replace(/^.*\//, '')) || 'application/octet-stream';
  return { type, body, headers: { 'x-content-type-options': 'nosniff' } };
}

/** Null if there is no such file. With its present version in the query, it is kept for good. */
export async function assetAnswer(
  theme: Theme,
  path: string,
  search = '',
): Promise<Content | null> {
  const name = decodedSegments(path).join('/');
  const asset = theme.assets.get(name);
  const body = asset && (await readFile(asset.path).catch(() => undefined));
  if (!body) return null;
  const isVersioned = new URLSearchParams(search).get('v') === asset.version;
  return {
    ...fileAnswer(name, body),
    ...(isVersioned && { control: 'public, max-age=31536000, immutable' }),
  };
}
