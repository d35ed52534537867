import { Injectable } from '@nestjs/common';
import { TREE_PROJECTED, TREE_TOPIC } from '#contracts';
import { EventLog, newEnvelope, toMessage } from '#messaging';
import { Catalog, type TreeState } from '#read-model';
import { Materializer } from '../materialize/materializer.js';

/** Tells the rest of the platform that a change can be read. */
@Injectable()
export class Announcer {
  constructor(
    private readonly log: EventLog,
    private readonly catalog: Catalog,
    private readonly materializer: Materializer,
  ) {}

  async announce(tree: string, state: TreeState, tags: string[]): Promise<void> {
    const { revision } = state;
    if (tags.length > 0) {
      this.materializer.schedule(tree, state);
      const data = { tree, revision, tags };
      const event = { ...newEnvelope('tree', tree), type: TREE_PROJECTED, data } as const;
      await this.log.publish(TREE_TOPIC.name, [toMessage(TREE_TOPIC, event)]);
    }
    await this.catalog.markAnnounced(tree, revision);
  }
}
