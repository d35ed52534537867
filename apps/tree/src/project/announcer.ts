import { Injectable } from '@nestjs/common';
import { AUDIENCES_TREE, type ProjectionEvent, TREE_PROJECTED, TREE_TOPIC } from '#contracts';
import { EventLog, newEnvelope, toMessage } from '#messaging';
import { Catalog, type TreeState } from '#read-model';
import { Materializer } from '../materialize/materializer.js';

type More = Pick<ProjectionEvent['data'], 'withdraws' | 'isBulk' | 'changed'>;

/** Tells the rest of the platform that a change can be read. */
@Injectable()
export class Announcer {
  constructor(
    private readonly log: EventLog,
    private readonly catalog: Catalog,
    private readonly materializer: Materializer,
  ) {}

  async announce(tree: string, state: TreeState, tags: string[], more: More = {}): Promise<void> {
    const { revision } = state;
    if (tags.length > 0) {
      this.materializer.schedule(tree, state);
      // Every page depends on them, and so goes by the catalog that it checks anyway.
      if (tree === AUDIENCES_TREE) await this.catalog.touch();
      await this.publish({ tree, revision, tags, ...more });
    }
    await this.catalog.markAnnounced(tree, revision);
  }

  /** For a change that is not the tree's own, and so leaves its revision to the projector. */
  async tell(
    tree: string,
    state: TreeState | null,
    tags: string[],
    realmsOn: string[],
  ): Promise<void> {
    if (state) this.materializer.reschedule(tree, state);
    if (tags.length > 0)
      await this.publish({ tree, revision: state?.revision ?? 0, tags, realmsOn });
  }

  private publish(data: ProjectionEvent['data']): Promise<void> {
    const event = { ...newEnvelope('tree', data.tree), type: TREE_PROJECTED, data } as const;
    return this.log.publish(TREE_TOPIC.name, [toMessage(TREE_TOPIC, event)]);
  }
}
