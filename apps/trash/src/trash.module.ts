import { Module } from '@nestjs/common';
import { BackupPart, backupController } from '#backup';
import { MessagingModule } from '#messaging';
import { JobsModule, Mongo, MongoModule, RedisModule } from '#platform';
import { Handlers } from './handlers/handlers.js';
import { OwnerHandler } from './handlers/owner-handler.js';
import { ProjectHandler } from './handlers/project-handler.js';
import { ItemRights } from './items/item-rights.js';
import { ItemsConsumer } from './items/items.consumer.js';
import { TrashController } from './items/trash.controller.js';
import { Removals } from './removal/removals.js';
import { TrashStore } from './store.js';

@Module({
  imports: [MongoModule, RedisModule, MessagingModule, JobsModule],
  controllers: [backupController('trash'), ItemsConsumer, TrashController],
  providers: [
    { provide: TrashStore, useFactory: (mongo: Mongo) => TrashStore.open(mongo), inject: [Mongo] },
    Handlers,
    ItemRights,
    OwnerHandler,
    ProjectHandler,
    Removals,
    {
      provide: BackupPart,
      useFactory: (store: TrashStore) => store.backupPart(),
      inject: [TrashStore],
    },
  ],
})
export class TrashModule {}
