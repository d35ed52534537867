import { Global, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { RedisModule } from '#platform';
import { AccessGuard } from './http/guard.js';
import { AccessModel } from './model/access-model.js';

@Global()
@Module({
  imports: [RedisModule],
  providers: [AccessModel, { provide: APP_GUARD, useClass: AccessGuard }],
  exports: [AccessModel],
})
export class AccessModule {}
