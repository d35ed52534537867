import { Controller, Get, Header } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { Unavailable } from '#contracts';
import { Answers, Public } from '../http/decorators.js';
import { Logger } from '../logger.js';
import { Health } from './health.js';

const healthy = z.object({ status: z.literal('ok') });

@ApiTags('health')
@Public()
@Controller('health')
export class HealthController {
  constructor(
    private readonly health: Health,
    private readonly logger: Logger,
  ) {}

  @Get('live')
  @Header('cache-control', 'no-store')
  @Answers(200, 'Tell that the process runs', healthy)
  live(): z.infer<typeof healthy> {
    return { status: 'ok' };
  }

  @Get('ready')
  @Header('cache-control', 'no-store')
  @Answers(200, 'Tell that its servers answer and its consumers make progress', healthy)
  async ready(): Promise<z.infer<typeof healthy>> {
    const failures = await this.health.failures();
    if (failures.length === 0) return { status: 'ok' };
    // The reasons name hosts and ports, which is not for a public door.
    this.logger.info('Not ready', Object.fromEntries(failures));
    throw new Unavailable(`Not ready: ${failures.map(([name]) => name).join(', ')}.`);
  }
}
