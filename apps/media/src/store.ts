import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type Connection, mongo } from 'mongoose';
import type { Settlement, Upload } from '#contracts';
import { type Migration, type Mongo, collectionOf, migrate } from '#platform';

/** The bytes of one upload, and who needs them. */
export interface BlobDoc {
  _id: string;
  /** `storing`: not all bytes may be there. `asking`: its node is yet to be confirmed. `unused`: to be removed. */
  state: 'storing' | 'asking' | 'held' | 'unused';
  /** When it got that state, or its node was last asked for. */
  since: Date;
  upload: Upload;
  reply?: Settlement;
  /** The nodes that have or had it, since an earlier version can be restored. */
  holders: string[];
}

export type StoredBytes = Pick<mongo.GridFSFile, '_id' | 'length'>;

export const migrations: Migration[] = [
  async (database) => {
    await database
      .collection('blobs')
      .createIndexes([{ key: { state: 1, since: 1 } }, { key: { holders: 1 } }]);
    await database.collection('files.files').createIndex({ filename: 1, uploadDate: 1 });
    await database.collection('files.chunks').createIndex({ files_id: 1, n: 1 }, { unique: true });
  },
];

/** In GridFS an original is named by its blob's id, and a rendition by that, a slash and its version. */
export class MediaStore {
  readonly blobs: mongo.Collection<BlobDoc>;
  private readonly bucket: mongo.GridFSBucket;

  private constructor(readonly database: Connection) {
    this.blobs = collectionOf(database, 'blobs');
    this.bucket = new mongo.GridFSBucket(database.getClient().db(database.name), {
      bucketName: 'files',
    });
  }

  static async open(mongo: Mongo): Promise<MediaStore> {
    const database = mongo.database('media');
    await migrate(database, migrations);
    return new MediaStore(database);
  }

  static newId(): string {
    return new mongo.ObjectId().toHexString();
  }

  async write(
    name: string,
    bytes: Readable | Buffer[],
    id = MediaStore.newId(),
  ): Promise<StoredBytes> {
    const upload = this.bucket.openUploadStream(name, { id: new mongo.ObjectId(id) });
    await pipeline(bytes, upload).catch(async (error: unknown) => {
      await upload.abort().catch(() => undefined);
      throw error;
    });
    return { _id: upload.id, length: upload.length };
  }

  find(name: string): Promise<StoredBytes | null> {
    return this.bucket.find({ filename: name }).limit(1).next();
  }

  /** `end` is the first byte that is left out. */
  read({ _id }: StoredBytes, range?: { start: number; end: number }): Readable {
    return this.bucket.openDownloadStream(_id, range);
  }

  /** Chunks go first, so that a kill leaves nothing that the next try would miss. */
  async remove(blobId: string): Promise<void> {
    const named = { filename: { $gte: blobId, $lt: `${blobId}0` } };
    const ids = [
      new mongo.ObjectId(blobId),
      ...(await this.bucket
        .find(named)
        .map(({ _id }) => _id)
        .toArray()),
    ];
    await this.database.collection('files.chunks').deleteMany({ files_id: { $in: ids } });
    await this.database.collection('files.files').deleteMany(named);
    await this.blobs.deleteOne({ _id: blobId });
  }
}
