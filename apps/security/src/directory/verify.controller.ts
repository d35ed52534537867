import { Controller, Get } from '@nestjs/common';
import { AdminApi, NeedsAdministrator } from '#access';
import { type Verification, verification } from '#contracts';
import { Answers } from '#platform';
import { verificationOf } from '#status';
import { RedisCopy } from './redis-copy.js';

@AdminApi('operations')
@Controller('admin/api/access-model')
export class VerifyController {
  constructor(private readonly copy: RedisCopy) {}

  @Get('differences')
  @NeedsAdministrator()
  @Answers(200, 'Compare the users, roles and realms in Redis with MongoDB', verification)
  async verify(): Promise<Verification> {
    const { compared, differences } = await this.copy.compare();
    return verificationOf(compared, differences);
  }
}
