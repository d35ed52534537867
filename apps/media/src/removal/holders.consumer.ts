import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import {
  CONTENT_TOPIC,
  type ContentEvent,
  MEDIA_TREE,
  NODE_CHANGED,
  NODE_REMOVED,
  storedFile,
} from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import { MediaStore } from '../store.js';

/** Bytes stay until the last node that had them is removed for good, so the trash and copies keep theirs. */
@Controller()
export class HoldersConsumer {
  constructor(private readonly store: MediaStore) {}

  @Consumes({ topic: CONTENT_TOPIC, group: 'media-holders', givesWay: true })
  async consume(@Payload() { events }: EventBatch<ContentEvent>): Promise<void> {
    const { blobs } = this.store;
    for (const { type, data } of events) {
      if (data.tree !== MEDIA_TREE) continue;
      if (type === NODE_CHANGED) {
        const [translation] = Object.values(data.node.translations);
        const file = storedFile.safeParse(translation?.working.fields.file).data;
        if (file) await blobs.updateOne({ _id: file.id }, { $addToSet: { holders: data.node.id } });
      } else if (type === NODE_REMOVED) {
        const { id } = data.node;
        await blobs.updateMany({ holders: [id] }, { $set: { state: 'unused', since: new Date() } });
        await blobs.updateMany({ holders: id }, { $pull: { holders: id } });
      }
    }
  }
}
