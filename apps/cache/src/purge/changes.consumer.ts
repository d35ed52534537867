import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { type ProjectionEvent, TREE_TOPIC } from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import { Purges } from './purges.js';

@Controller()
export class ChangesConsumer {
  constructor(private readonly purges: Purges) {}

  @Consumes({ topic: TREE_TOPIC, group: 'cache' })
  async purge(@Payload() { events }: EventBatch<ProjectionEvent>): Promise<void> {
    const tags = new Set(events.flatMap(({ data }) => data.tags));
    if (tags.size > 0) await this.purges.everywhere([...tags]);
  }
}
