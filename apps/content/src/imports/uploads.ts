import type { IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Injectable } from '@nestjs/common';
import { mongo } from 'mongoose';
import { InvalidInput, LimitExceeded } from '#contracts';
import { Config } from '#platform';
import { ContentStore } from '../store/content-store.js';

/** Keeps a file in MongoDB until its import has ended, so that any replica can take the job up. */
@Injectable()
export class Uploads {
  private readonly bucket: mongo.GridFSBucket;

  constructor(
    { database }: ContentStore,
    private readonly config: Config,
  ) {
    const db = database.getClient().db(database.name);
    this.bucket = new mongo.GridFSBucket(db, { bucketName: 'uploads' });
  }

  async store(name: string, request: IncomingMessage): Promise<void> {
    const upload = this.bucket.openUploadStream(name);
    try {
      await pipeline(this.withinLimit(request), upload);
    } catch (error) {
      await upload.abort().catch(() => undefined);
      // The sender reads the refusal only once it has got rid of the rest.
      request.resume();
      throw request.readableAborted ? InvalidInput.at('body', 'The upload broke off') : error;
    }
  }

  read(name: string): Promise<Buffer> {
    return buffer(this.bucket.openDownloadStreamByName(name));
  }

  async remove(name: string): Promise<void> {
    for await (const { _id } of this.bucket.find({ filename: name })) await this.bucket.delete(_id);
  }

  private async *withinLimit(request: IncomingMessage): AsyncGenerator<Buffer> {
    const limit = this.config.limits.importBytes;
    const tooLarge = new LimitExceeded(
      `A file may hold ${limit} bytes`,
      'COPPICE_MAX_IMPORT_BYTES',
    );
    if (Number(request.headers['content-length']) > limit) throw tooLarge;
    let size = 0;
    for await (const chunk of request.iterator({
      destroyOnReturn: false,
    }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > limit) throw tooLarge;
      yield chunk;
    }
    if (size === 0) throw InvalidInput.at('body', 'Send the file as the body');
  }
}
