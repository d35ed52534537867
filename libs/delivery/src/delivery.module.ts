import { Module } from '@nestjs/common';
import { RedisModule } from '#platform';
import { Delivery } from './serving/delivery.js';
import { Freshness } from './serving/freshness.js';
import { MemoryCache } from './serving/memory-cache.js';
import { Revisions } from './serving/revisions.js';
import { RealmPasswords } from './visitors/realm-passwords.js';
import { Visitors } from './visitors/visitors.js';

/** For each service that answers visitors, so that all of them decide alike what those may see. */
@Module({
  imports: [RedisModule],
  providers: [Delivery, Freshness, MemoryCache, RealmPasswords, Revisions, Visitors],
  exports: [Delivery, Freshness, MemoryCache, Revisions, Visitors],
})
export class DeliveryModule {}
