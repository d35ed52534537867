import { Module } from '@nestjs/common';
import { DeliveryModule } from '#delivery';
import { MessagingModule } from '#messaging';
import { Mongo, MongoModule } from '#platform';
import { Search } from './find/search.js';
import { SearchController } from './find/search.controller.js';
import { Builds } from './index/builds.js';
import { ContentConsumer } from './index/content.consumer.js';
import { IndexController } from './index/index.controller.js';
import { Indexer } from './index/indexer.js';
import { SearchStore } from './store.js';

@Module({
  imports: [MongoModule, MessagingModule, DeliveryModule],
  controllers: [SearchController, IndexController, ContentConsumer],
  providers: [
    { provide: SearchStore, useFactory: (mongo: Mongo) => new SearchStore(mongo), inject: [Mongo] },
    Builds,
    Indexer,
    Search,
  ],
})
export class SearchModule {}
