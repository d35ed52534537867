import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { Redis } from 'ioredis';
import { AccessModel } from '#access';
import { ACCESS_CHANGED, SECURITY_TOPIC, type SecurityEvent, Unavailable } from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import { Structure, protectionTags, tagsOfWholeTree } from '#read-model';
import { Announcer } from '../project/announcer.js';

/** A realm changes what visitors see although no node has changed, so that is announced too. */
@Controller()
export class RealmsConsumer {
  constructor(
    private readonly redis: Redis,
    private readonly model: AccessModel,
    private readonly announcer: Announcer,
  ) {}

  @Consumes({ topic: SECURITY_TOPIC, group: 'tree-realms' })
  async announce(@Payload() { events }: EventBatch<SecurityEvent>): Promise<void> {
    const changes = events.flatMap(({ type, data }) =>
      type === ACCESS_CHANGED && data.realmsOn.length > 0 ? [data] : [],
    );
    const last = changes.at(-1);
    if (!last) return;
    // A purge that came first would let the proxy fetch the unprotected page again.
    if ((await this.model.revision()) < last.revision)
      throw new Unavailable('The realm is not enforced yet.');

    const nodes = changes.flatMap(({ realmsOn }) => realmsOn);
    for (const tree of new Set(nodes.map((node) => node.tree))) {
      const ids = nodes.filter((node) => node.tree === tree).map(({ nodeId }) => nodeId);
      const structure = await Structure.read(this.redis, tree, ids);
      const tags = ids.flatMap((id) => {
        const outline = structure.outlineOf(id);
        return outline ? protectionTags(tree, outline) : tagsOfWholeTree(tree);
      });
      await this.announcer.tell(tree, structure.state, [...new Set(tags)], [...new Set(ids)]);
    }
  }
}
