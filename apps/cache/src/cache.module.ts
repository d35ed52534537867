import { Module } from '@nestjs/common';
import { BackupPart, backupController } from '#backup';
import { DeliveryModule } from '#delivery';
import { MessagingModule } from '#messaging';
import { Config, JobsModule, Mongo, MongoModule, RedisModule } from '#platform';
import { figuresController } from '#status';
import { ManualPurges } from './manual/manual-purges.js';
import { PurgesController } from './manual/purges.controller.js';
import { Outbound } from './outbound/outbound.js';
import { ChangedUrls } from './purge/changed-urls.js';
import { ChangesConsumer } from './purge/changes.consumer.js';
import { Pace } from './purge/pace.js';
import { Pending } from './purge/pending.js';
import { Purger } from './purge/purger.js';
import { Purges } from './purge/purges.js';
import { CacheStore } from './store.js';
import { TargetsController } from './targets/targets.controller.js';
import { Targets } from './targets/targets.js';
import { ContentConsumer } from './webhooks/content.consumer.js';
import { Courier } from './webhooks/courier.js';
import { DeliveriesController } from './webhooks/deliveries.controller.js';
import { Deliveries } from './webhooks/deliveries.js';
import { Payloads } from './webhooks/payloads.js';
import { WebhooksController } from './webhooks/webhooks.controller.js';

@Module({
  imports: [MongoModule, RedisModule, MessagingModule, JobsModule, DeliveryModule],
  controllers: [
    figuresController('cache'),
    backupController('cache'),
    ChangesConsumer,
    ContentConsumer,
    TargetsController,
    PurgesController,
    WebhooksController,
    DeliveriesController,
  ],
  providers: [
    {
      provide: CacheStore,
      useFactory: (mongo: Mongo, config: Config) => CacheStore.open(mongo, config),
      inject: [Mongo, Config],
    },
    ChangedUrls,
    Courier,
    Deliveries,
    ManualPurges,
    Outbound,
    Pace,
    Payloads,
    Pending,
    Purger,
    Purges,
    Targets,
    {
      provide: BackupPart,
      useFactory: (store: CacheStore) => store.backupPart(),
      inject: [CacheStore],
    },
  ],
})
export class CacheModule {}
