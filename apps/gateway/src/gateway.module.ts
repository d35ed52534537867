import { Module } from '@nestjs/common';
import { RedisModule } from '#platform';
import { Delivery } from './delivery/delivery.js';
import { Freshness } from './delivery/freshness.js';
import { MemoryCache } from './delivery/memory-cache.js';
import { Revisions } from './delivery/revisions.js';
import { PagesController } from './pages/pages.controller.js';
import { TreesController } from './trees/trees.controller.js';

@Module({
  imports: [RedisModule],
  controllers: [TreesController, PagesController],
  providers: [Delivery, Freshness, MemoryCache, Revisions],
})
export class GatewayModule {}
