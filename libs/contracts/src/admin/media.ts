import { z } from 'zod';
import { line, locale, nodeId, nodeKey, nodeRef, title } from '../values.js';

/** What the bytes have shown. Only an upload sets it. */
export const storedFile = z.strictObject({
  /** That of the bytes in the media service. */
  id: z.string(),
  name: z.string(),
  mimeType: z.string(),
  size: z.int(),
  sha256: z.string(),
  /** Of an image that renditions can be made of, as it is seen. */
  width: z.int().optional(),
  height: z.int().optional(),
});
export type StoredFile = z.infer<typeof storedFile>;

const ID = '/:id(^[0-9a-f]{8}-[0-9a-f-]{27}$)';

/** Below `/media`. They match ids alone, so that a site can have pages there. */
export const MEDIA_ROUTES = {
  current: ID,
  original: `${ID}/:version/:name`,
  rendition: `${ID}/:version/:format/:name`,
};

/** Part of a file's URL, which therefore never shows other bytes. */
export function versionOf({ sha256 }: StoredFile): string {
  return sha256.slice(0, 12);
}

export function fileUrl(nodeId: string, file: StoredFile): string {
  return `/media/${nodeId}/${versionOf(file)}/${encodeURIComponent(file.name)}`;
}

const fraction = z.number().min(0).max(1);

/** From the top left corner, as fractions of the width and the height. */
export const focalPoint = z.strictObject({ x: fraction, y: fraction });
export type FocalPoint = z.infer<typeof focalPoint>;

export const replaceFileQuery = z.object({
  name: line.min(1).max(255).optional().describe("The file's name, unless a form gives it"),
});

export const uploadQuery = replaceFileQuery.extend({
  parentId: nodeRef.optional().describe('A folder; the root if left out'),
  locale: locale.optional().describe('That of title and alt'),
  title: title.optional().describe('From the name if left out'),
  alt: line.max(2000).optional(),
  key: nodeKey.optional(),
  id: nodeId.optional().describe('The id that the file has on another platform'),
});
export type UploadQuery = z.infer<typeof uploadQuery>;
