import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { CONTENT_TOPIC, type ContentEvent } from '#contracts';
import { type Assignment, Consumes, type EventBatch, WhenAssigned } from '#messaging';
import { Builds } from './builds.js';
import { Indexer } from './indexer.js';

const SUBSCRIPTION = { topic: CONTENT_TOPIC, group: 'search', givesWay: true };

@Controller()
export class ContentConsumer {
  constructor(
    private readonly indexer: Indexer,
    private readonly builds: Builds,
  ) {}

  @WhenAssigned(SUBSCRIPTION)
  assigned(@Payload() assignment: Assignment): Promise<void> {
    return this.builds.begin(assignment);
  }

  @Consumes(SUBSCRIPTION)
  async consume(@Payload() { events }: EventBatch<ContentEvent>): Promise<void> {
    await this.indexer.apply(events, (await this.builds.current()).build);
  }
}
