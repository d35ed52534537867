import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { Redis } from 'ioredis';
import { CONTENT_TOPIC, type ContentEvent, TREE_CHANGED } from '#contracts';
import { type Assignment, Consumes, type EventBatch, WhenAssigned } from '#messaging';
import { metrics } from '#platform';
import { Catalog, LiveTree, tagsOfWholeTree } from '#read-model';
import { Rebuilder } from '../rebuild/rebuilder.js';
import { Partitions } from '../recover/partitions.js';
import { Announcer } from './announcer.js';
import { byTree } from './by-tree.js';

const subscription = { topic: CONTENT_TOPIC, group: 'tree' };

@Controller()
export class Projector {
  constructor(
    private readonly redis: Redis,
    private readonly catalog: Catalog,
    private readonly partitions: Partitions,
    private readonly rebuilder: Rebuilder,
    private readonly announcer: Announcer,
  ) {}

  @WhenAssigned(subscription)
  assigned(@Payload() assignment: Assignment): void {
    this.partitions.own(assignment);
  }

  @Consumes(subscription)
  async project(@Payload() batch: EventBatch<ContentEvent>): Promise<void> {
    await this.partitions.advance(batch.partition, batch.nextOffset, async () => {
      for (const [tree, events] of byTree(batch.events)) {
        await this.projectTree(tree, batch.partition, events);
      }
    });
  }

  private async projectTree(
    tree: string,
    partition: number,
    events: ContentEvent[],
  ): Promise<void> {
    // First, so that whoever sees the new revision also finds the tree and its hosts.
    for (const { type, data } of events) {
      if (type !== TREE_CHANGED) continue;
      const { settings, revision: settingsRevision } = data;
      await this.catalog.register(tree, { partition, settings, settingsRevision });
    }

    const rebuild = (): Promise<unknown> => this.rebuilder.rebuild(partition, tree);
    const { before, after, tags, changed, withdraws } = await new LiveTree(this.redis, tree).apply(
      events,
      rebuild,
    );

    for (const { time, data } of events) {
      if (data.job || data.revision <= (before?.revision ?? 0)) continue;
      metrics.publishToReadable.observe(Math.max(0, Date.now() - Date.parse(time)) / 1000);
    }
    // A projector was stopped between a write and its announcement, and those tags are gone.
    const untold = before !== null && before.revision > (await this.catalog.announced(tree));
    if (untold) return this.announcer.announce(tree, after, tagsOfWholeTree(tree, after.settings));
    await this.announcer.announce(tree, after, tags, {
      withdraws,
      isBulk: !changed && before?.ready && events.every(({ data }) => data.job?.kind === 'import'),
      changed: changed ? { since: before?.revision ?? 0, nodeIds: changed } : undefined,
    });
  }
}
