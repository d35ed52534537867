import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Injectable } from '@nestjs/common';
import { mongo } from 'mongoose';
import { ContentStore } from '../store/content-store.js';

/** Keeps a job's input in MongoDB until the job has ended, so that any replica can take it up. */
@Injectable()
export class JobFiles {
  private readonly bucket: mongo.GridFSBucket;

  constructor({ database }: ContentStore) {
    this.bucket = new mongo.GridFSBucket(database.getClient().db(database.name), {
      bucketName: 'uploads',
    });
  }

  async store(jobId: string, content: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> {
    const upload = this.bucket.openUploadStream(jobId);
    try {
      await pipeline(content, upload);
    } catch (error) {
      await upload.abort().catch(() => undefined);
      throw error;
    }
  }

  has(jobId: string): Promise<boolean> {
    return this.bucket.find({ filename: jobId }).hasNext();
  }

  /** The first, should two replicas each have stored one. */
  read(jobId: string): Promise<Buffer> {
    return buffer(this.bucket.openDownloadStreamByName(jobId, { revision: 0 }));
  }

  /** For a file that is too large for memory, and is read more than once. */
  async onDisk<Result>(jobId: string, use: (path: string) => Promise<Result>): Promise<Result> {
    const folder = await mkdtemp(join(tmpdir(), 'coppice-job-'));
    try {
      const path = join(folder, 'file');
      await pipeline(
        this.bucket.openDownloadStreamByName(jobId, { revision: 0 }),
        createWriteStream(path),
      );
      return await use(path);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  async remove(jobId: string): Promise<void> {
    for await (const { _id } of this.bucket.find({ filename: jobId }))
      await this.bucket.delete(_id);
  }
}
