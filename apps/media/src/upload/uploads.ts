import { EventEmitter, once } from 'node:events';
import { createReadStream } from 'node:fs';
import { Injectable } from '@nestjs/common';
import { FILE_UPLOADED, MEDIA_TOPIC, type Settlement, type Upload } from '#contracts';
import { EventLog, newEnvelope, toMessage } from '#messaging';
import { Lifetime, type Repeating } from '#platform';
import { MediaStore } from '../store.js';

const PATIENCE_MS = 5000;
const LOOK_AGAIN_MS = 100;
const ASK_AGAIN_MS = 30_000;
const ABANDONED_MS = 24 * 3600_000;
/** The request that waits for a refusal must still find it. */
const UNUSED_MS = 2 * PATIENCE_MS;
const NEVER_ASKED = new Date(0);

/** Stores a file, and asks the content service for its node until that has replied. */
@Injectable()
export class Uploads {
  private readonly replies = new EventEmitter();
  private readonly asking: Repeating;

  constructor(
    private readonly store: MediaStore,
    private readonly log: EventLog,
    lifetime: Lifetime,
  ) {
    this.asking = lifetime.repeat('Asking for the nodes of uploads', ASK_AGAIN_MS, () =>
      this.ask(),
    );
    lifetime.poll('Removing unused files', UNUSED_MS, () => this.sweep());
  }

  /** Null if there is no reply in time. The upload is safe by then, and is settled later. */
  async add(upload: Upload, path: string): Promise<Settlement | null> {
    const { blobs } = this.store;
    const _id = upload.file.id;
    await blobs.insertOne({
      _id,
      state: 'storing',
      since: new Date(),
      upload,
      holders: [upload.nodeId],
    });
    await this.store.write(_id, createReadStream(path), _id);
    await blobs.updateOne({ _id }, { $set: { state: 'asking', since: NEVER_ASKED } });
    this.asking.wake();

    const deadline = performance.now() + PATIENCE_MS;
    while (performance.now() < deadline) {
      const heard = once(this.replies, _id, { signal: AbortSignal.timeout(LOOK_AGAIN_MS) }).catch(
        () => undefined,
      );
      // Another replica may be the one that hears it.
      const reply = (await blobs.findOne({ _id }))?.reply;
      if (reply) return reply;
      await heard;
    }
    return null;
  }

  async settled(reply: Settlement): Promise<void> {
    const state = reply.problem ? 'unused' : 'held';
    await this.store.blobs.updateOne(
      { _id: reply.fileId, state: 'asking' },
      { $set: { state, since: new Date(), reply } },
    );
    this.replies.emit(reply.fileId);
  }

  private async ask(): Promise<void> {
    const { blobs } = this.store;
    const due = blobs.find({ state: 'asking', since: { $lte: ago(ASK_AGAIN_MS) } }).sort('_id');
    for (const { _id, upload: data } of await due.toArray()) {
      const event = { ...newEnvelope('media', _id), type: FILE_UPLOADED, data } as const;
      await this.log.publish(MEDIA_TOPIC.name, [toMessage(MEDIA_TOPIC, event)]);
      await blobs.updateOne({ _id, state: 'asking' }, { $set: { since: new Date() } });
    }
  }

  private async sweep(): Promise<void> {
    const unused = await this.store.blobs.distinct('_id', {
      $or: [
        { state: 'unused', since: { $lt: ago(UNUSED_MS) } },
        { state: 'storing', since: { $lt: ago(ABANDONED_MS) } },
      ],
    });
    for (const id of unused) await this.store.remove(id);
  }
}

function ago(ms: number): Date {
  return new Date(Date.now() - ms);
}
