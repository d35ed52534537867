import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { type ProjectionEvent, TREE_TOPIC } from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import { tagOf } from '#read-model';
import { Targets } from '../targets/targets.js';
import { Deliveries } from '../webhooks/deliveries.js';
import { ChangedUrls } from './changed-urls.js';
import { Purges } from './purges.js';

@Controller()
export class ChangesConsumer {
  constructor(
    private readonly targets: Targets,
    private readonly purges: Purges,
    private readonly urls: ChangedUrls,
    private readonly deliveries: Deliveries,
  ) {}

  @Consumes({ topic: TREE_TOPIC, group: 'cache' })
  async consume(@Payload() { events }: EventBatch<ProjectionEvent>): Promise<void> {
    await this.purge(events.map(({ data }) => data));
    await this.deliveries.add(
      events.flatMap(({ id, time, data: { tree, revision, realmsOn = [] } }) =>
        realmsOn.map(
          (nodeId) =>
            [`${id} ${nodeId}`, { type: 'realm.changed', time, tree, revision, nodeId }] as const,
        ),
      ),
    );
  }

  private async purge(changes: ProjectionEvent['data'][]): Promise<void> {
    const targets = await this.targets.all();
    if (targets.length === 0) return;
    const bulky = new Set(changes.filter(({ isBulk }) => isBulk).map(({ tree }) => tree));
    for (const tree of bulky) await this.purges.whenQuiet([tagOf.tree(tree), tagOf.anyTree]);

    const others = changes.filter(({ isBulk, tags }) => !isBulk && tags.length > 0);
    if (others.length === 0) return;
    const urls = new Map<string, string[]>();
    for (const change of targets.some(({ kind }) => kind === 'webhook') ? others : [])
      urls.set(change.tree, [...(urls.get(change.tree) ?? []), ...(await this.urls.of(change))]);
    await this.purges.everywhere(targets, {
      tags: [...new Set([...others.flatMap(({ tags }) => tags), tagOf.anyTree])],
      urls: Object.fromEntries(urls),
      isHard: others.some(({ withdraws }) => withdraws !== false),
    });
  }
}
