import { Injectable } from '@nestjs/common';
import type { mongo } from 'mongoose';
import { BackupPart, type Reader } from '#backup';
import { collectionOf } from '#platform';
import { MediaStore, migrations } from '../store.js';

/** Renditions are made again on demand. */
@Injectable()
export class MediaPart extends BackupPart {
  constructor(store: MediaStore) {
    super(store.database, migrations, { blobs: {}, 'files.files': {}, 'files.chunks': {} });
  }

  override async *dump(read: Reader): AsyncGenerator<[string, AsyncIterable<mongo.Document>]> {
    const needed = new Set<string>();
    const files: mongo.GridFSFile[] = [];
    async function* each(
      collection: string,
      filter: object,
      keep: (doc: mongo.Document) => unknown,
    ): AsyncGenerator<mongo.Document> {
      for await (const doc of read(collection, filter)) if (keep(doc)) yield doc;
    }
    yield [
      'blobs',
      each('blobs', { state: { $in: ['asking', 'held'] } }, ({ _id }) => needed.add(_id as string)),
    ];
    yield [
      'files.files',
      each(
        'files.files',
        {},
        (file) => needed.has(file.filename as string) && files.push(file as mongo.GridFSFile),
      ),
    ];
    yield await Promise.resolve(['files.chunks', this.chunksOf(files)]);
  }

  /** Bytes never change, so they need no snapshot, which a large library would outlast. */
  private async *chunksOf(files: mongo.GridFSFile[]): AsyncGenerator<mongo.Document> {
    for (const { _id, length, chunkSize } of files) {
      let count = 0;
      for await (const chunk of collectionOf(this.database, 'files.chunks')
        .find({ files_id: _id })
        .batchSize(16)) {
        count++;
        yield chunk;
      }
      if (count < Math.ceil(length / chunkSize))
        throw new Error('A file was removed for good meanwhile. Back up again.');
    }
  }
}
