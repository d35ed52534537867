import { Module } from '@nestjs/common';
import { BackupPart, backupController } from '#backup';
import { DeliveryModule } from '#delivery';
import { MessagingModule } from '#messaging';
import { Mongo, MongoModule, RedisModule } from '#platform';
import { HoldersConsumer } from './removal/holders.consumer.js';
import { FilesController } from './serve/files.controller.js';
import { Renditions } from './serve/renditions.js';
import { MediaStore } from './store.js';
import { SettlementsConsumer } from './upload/settlements.consumer.js';
import { UploadsController } from './upload/uploads.controller.js';
import { Uploads } from './upload/uploads.js';
import { MediaPart } from './backup/media-part.js';

@Module({
  imports: [MongoModule, RedisModule, MessagingModule, DeliveryModule],
  controllers: [
    backupController('media'),
    UploadsController,
    FilesController,
    SettlementsConsumer,
    HoldersConsumer,
  ],
  providers: [
    { provide: MediaStore, useFactory: (mongo: Mongo) => MediaStore.open(mongo), inject: [Mongo] },
    Renditions,
    Uploads,
    { provide: BackupPart, useClass: MediaPart },
  ],
})
export class MediaModule {}
