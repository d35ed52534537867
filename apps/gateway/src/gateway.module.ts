import { Module } from '@nestjs/common';
import { RedisModule } from '#platform';
import { Delivery } from './delivery/delivery.js';
import { Freshness } from './delivery/freshness.js';
import { MemoryCache } from './delivery/memory-cache.js';
import { Revisions } from './delivery/revisions.js';
import { PagesController } from './pages/pages.controller.js';
import { PreviewController } from './pages/preview.controller.js';
import { TreesController } from './trees/trees.controller.js';
import { RealmPasswords } from './visitors/realm-passwords.js';
import { Visitors } from './visitors/visitors.js';

@Module({
  imports: [RedisModule],
  controllers: [TreesController, PreviewController, PagesController],
  providers: [Delivery, Freshness, MemoryCache, RealmPasswords, Revisions, Visitors],
})
export class GatewayModule {}
