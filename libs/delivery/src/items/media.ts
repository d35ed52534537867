import { createHash } from 'node:crypto';
import {
  type FocalPoint,
  type MediaDocument,
  type StoredFile,
  fileUrl,
  focalPoint,
  storedFile,
} from '#contracts';
import type { ImageFormat } from '#project';
import type { LiveNode } from '#read-model';

export interface MediaFile extends StoredFile {
  focalPoint: FocalPoint | undefined;
}

export interface Rendition {
  version: string;
  /** The part of the image that is shown, in its pixels. */
  crop: { left: number; top: number; width: number; height: number };
  width: number;
  height: number;
}

/** Null for a folder. The node must have its body. */
export function fileOf(node: LiveNode): MediaFile | null {
  const { fields } = node.view.bodyOf(node);
  const file = storedFile.safeParse(fields.file).data;
  if (!file) return null;
  const point = focalPoint.safeParse(fields.focalPoint).data;
  return { ...file, focalPoint: point };
}

/** Null for a file that is no image. No rendition is larger than its image. */
export function renditionOf(file: MediaFile, format: ImageFormat): Rendition | null {
  const { width, height, focalPoint: { x, y } = { x: 0.5, y: 0.5 } } = file;
  if (!width || !height) return null;
  const scales = [(format.width ?? Infinity) / width, (format.height ?? Infinity) / height];
  const covers = format.fit === 'cover';
  const scale = covers ? Math.max(...scales) : Math.min(...scales);
  const side = (
    whole: number,
    wanted: number | undefined,
    focus: number,
  ): [start: number, size: number] => {
    const size =
      covers && wanted ? Math.max(1, Math.min(whole, Math.round(wanted / scale))) : whole;
    return [Math.round(Math.min(Math.max(focus * whole - size / 2, 0), whole - size)), size];
  };
  const [[left, cropWidth], [top, cropHeight]] = [
    side(width, format.width, x),
    side(height, format.height, y),
  ];
  const scaled = (size: number, wanted: number | undefined): number =>
    covers && wanted && scale < 1 ? wanted : Math.max(1, Math.round(size * Math.min(scale, 1)));
  const made = {
    crop: { left, top, width: cropWidth, height: cropHeight },
    width: scaled(cropWidth, format.width),
    height: scaled(cropHeight, format.height),
  };
  const version = createHash('sha1')
    .update(JSON.stringify([file.sha256, made, format.quality]))
    .digest('hex');
  return { ...made, version: version.slice(0, 12) };
}

export function renditionUrl(
  id: string,
  { name }: MediaFile,
  format: string,
  { version }: Rendition,
  type: string,
): string {
  return `/media/${id}/${version}/${format}/${encodeURIComponent(name.replace(/(?<=.)\.[^.]*$/, ''))}.${type}`;
}

/** Roadiz's document, with URLs that are ready to use. */
export function documentOf(
  node: LiveNode,
  formats: Record<string, ImageFormat>,
): MediaDocument | null {
  const file = fileOf(node);
  if (!file) return null;
  const { id, title } = node;
  const { name, mimeType, size, width, height } = file;
  const { alt, description, copyright } = node.view.bodyOf(node).fields as Record<
    string,
    string | undefined
  >;
  const original = fileUrl(id, file);
  const renditions = Object.entries(formats).flatMap(([key, format]) => {
    const rendition = renditionOf(file, format);
    if (!rendition) return [];
    const url = (type: string): string => renditionUrl(id, file, key, rendition, type);
    const urls = {
      url: url(mimeType === 'image/jpeg' ? 'jpg' : 'png'),
      webp: url('webp'),
      avif: url('avif'),
    };
    return [[key, { width: rendition.width, height: rendition.height, ...urls }] as const];
  });
  return {
    '@id': `/media/${id}`,
    '@type': 'Document',
    ...{ id, title, name: title, alt: alt ?? '', description, copyright },
    ...{ url: original, publicUrl: original, relativePath: original.slice('/media/'.length) },
    ...{ filename: name, mimeType, size, processable: width !== undefined },
    type:
      mimeType === 'application/pdf'
        ? 'pdf'
        : (/^(image|video|audio)\//.exec(mimeType)?.[1] ?? 'file'),
    ...(width &&
      height && { width, height, imageWidth: String(width), imageHeight: String(height) }),
    focalPoint: file.focalPoint,
    formats: Object.fromEntries(renditions),
  };
}
