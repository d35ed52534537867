import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { MEDIA_TOPIC, type MediaEvent, UPLOAD_SETTLED } from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import { Uploads } from './uploads.js';

@Controller()
export class SettlementsConsumer {
  constructor(private readonly uploads: Uploads) {}

  @Consumes({ topic: MEDIA_TOPIC, group: 'media' })
  async consume(@Payload() { events }: EventBatch<MediaEvent>): Promise<void> {
    for (const { type, data } of events)
      if (type === UPLOAD_SETTLED) await this.uploads.settled(data);
  }
}
