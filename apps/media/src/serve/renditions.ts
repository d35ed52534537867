import { buffer } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import { Semaphore } from 'async-mutex';
import { type MediaQuery, NotFound, Problem } from '#contracts';
import type { MediaFile, Rendition } from '#delivery';
import { Config, messageOf } from '#platform';
import { loadSharp } from '../sharp.js';
import { MediaStore, type StoredBytes } from '../store.js';

export interface Wanted extends Rendition {
  type: MediaQuery['type'];
  quality: number | undefined;
}

/** Makes a rendition when it is first asked for, and keeps it. */
@Injectable()
export class Renditions {
  private readonly underWay = new Map<string, Promise<StoredBytes>>();
  /** Each holds a whole image in memory. */
  private readonly slots = new Semaphore(2);

  constructor(
    private readonly store: MediaStore,
    private readonly config: Config,
  ) {}

  async original({ id }: MediaFile): Promise<StoredBytes> {
    const stored = await this.store.find(id);
    if (!stored) throw new NotFound('The bytes of this file are gone.');
    return stored;
  }

  of(file: MediaFile, wanted: Wanted): Promise<StoredBytes> {
    const name = `${file.id}/${wanted.version}.${wanted.type}`;
    const make = async (): Promise<StoredBytes> =>
      this.store.write(name, [await this.render(file, wanted)]);
    const found =
      this.underWay.get(name) ??
      this.store
        .find(name)
        .then((stored) => stored ?? this.slots.runExclusive(make))
        .finally(() => this.underWay.delete(name));
    this.underWay.set(name, found);
    return found;
  }

  private async render(
    file: MediaFile,
    { crop, width, height, type, quality }: Wanted,
  ): Promise<Buffer> {
    const [sharp, bytes] = [
      await loadSharp(),
      await buffer(this.store.read(await this.original(file))),
    ];
    const limitInputPixels = this.config.env.COPPICE_MAX_IMAGE_PIXELS;
    // Metadata, such as where a photo was taken, is not carried over.
    const image = sharp(bytes, { limitInputPixels, autoOrient: true, failOn: 'none' });
    if (crop.width !== file.width || crop.height !== file.height) image.extract(crop);
    image.resize(width, height, { fit: 'fill' });
    if (type === 'jpg') image.flatten({ background: '#fff' });
    // AVIF at its usual effort keeps the first visitor waiting for seconds.
    image.toFormat(
      type === 'jpg' ? 'jpeg' : type,
      type === 'png' ? {} : { quality, ...(type === 'avif' && { effort: 2 }) },
    );
    return image.toBuffer().catch((error: unknown) => {
      throw new Problem(
        422,
        'image-unreadable',
        `No rendition can be made of this image: ${messageOf(error)}`,
      );
    });
  }
}
