import { Module } from '@nestjs/common';
import { Redis } from 'ioredis';
import { MessagingModule } from '#messaging';
import { JobsModule, RedisModule } from '#platform';
import { Catalog } from '#read-model';
import { figuresController } from '#status';
import { DeadLettersController } from './dead-letters/dead-letters.controller.js';
import { Materializer } from './materialize/materializer.js';
import { Announcer } from './project/announcer.js';
import { Projector } from './project/projector.js';
import { RealmsConsumer } from './realms/realms.consumer.js';
import { RebuildJobs } from './rebuild/rebuild-jobs.js';
import { Rebuilder } from './rebuild/rebuilder.js';
import { RebuildsController } from './rebuild/rebuilds.controller.js';
import { FormerLayouts } from './recover/former-layouts.js';
import { Partitions } from './recover/partitions.js';

@Module({
  imports: [MessagingModule, RedisModule, JobsModule],
  controllers: [
    figuresController('tree'),
    Projector,
    RealmsConsumer,
    RebuildsController,
    DeadLettersController,
  ],
  providers: [
    { provide: Catalog, useFactory: (redis: Redis) => new Catalog(redis), inject: [Redis] },
    Announcer,
    FormerLayouts,
    Materializer,
    Partitions,
    Rebuilder,
    RebuildJobs,
  ],
})
export class TreeModule {}
