import { Module } from '@nestjs/common';
import { MessagingModule } from '#messaging';
import { Config, JobsModule, Mongo, MongoModule, RedisModule } from '#platform';
import { ChangesConsumer } from './purge/changes.consumer.js';
import { PendingTags } from './purge/pending-tags.js';
import { Purges } from './purge/purges.js';
import { TargetsController } from './targets/targets.controller.js';
import { Targets } from './targets/targets.js';

@Module({
  imports: [MongoModule, RedisModule, MessagingModule, JobsModule],
  controllers: [ChangesConsumer, TargetsController],
  providers: [
    {
      provide: Targets,
      useFactory: (mongo: Mongo, config: Config) => Targets.open(mongo, config),
      inject: [Mongo, Config],
    },
    PendingTags,
    Purges,
  ],
})
export class CacheModule {}
