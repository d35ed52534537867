import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { RedisModule } from '#platform';
import { AccessModel } from './access-model.js';
import { TokenGuard } from './guard.js';

@Module({
  imports: [RedisModule],
  providers: [AccessModel, { provide: APP_GUARD, useClass: TokenGuard }],
  exports: [AccessModel],
})
export class AccessModule {}
