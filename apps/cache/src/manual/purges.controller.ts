import type { IncomingMessage } from 'node:http';
import { Body, Controller, Post, Req } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Webhook, WebhookVerificationError } from 'standardwebhooks';
import { AdminApi, Needs } from '#access';
import { Audited } from '#audit';
import {
  InvalidInput,
  NotFound,
  type PurgeAnswer,
  type PurgeInput,
  Unauthorized,
  parseInput,
  purgeAnswer,
  purgeInput,
} from '#contracts';
import { Answers, Config, Public, STREAMED_BODY, bodyOf } from '#platform';
import { ManualPurges } from './manual-purges.js';

@Controller()
export class PurgesController {
  constructor(
    private readonly purges: ManualPurges,
    private readonly config: Config,
  ) {}

  @Post('admin/api/cache-purges')
  @AdminApi('cache')
  @Needs('cache', 'edit')
  @Audited('cache', 'purge')
  @Answers(202, 'Purge URLs, tags, a tree or everything from every target', purgeAnswer)
  byEditor(@Body({ schema: purgeInput }) input: PurgeInput): Promise<PurgeAnswer> {
    return this.purges.purge(input);
  }

  @Post('_admin_webhook')
  @ApiTags('cache')
  @Public()
  @RouteConfig(STREAMED_BODY)
  @Answers(202, 'The same for another system, which signs it as in Standard Webhooks', purgeAnswer)
  async bySystem(@Req() { raw }: FastifyRequest): Promise<PurgeAnswer> {
    const [body, secrets] = [await bodyOf(raw), this.config.env.COPPICE_PURGE_SECRET?.split(',')];
    if (!secrets) throw new NotFound('This route is off until COPPICE_PURGE_SECRET is set.');
    const message = verified(body, raw, secrets) as { data?: unknown } | null;
    // The specification's envelope is welcome, and not needed.
    return this.purges.purge(parseInput(purgeInput, message?.data ?? message));
  }
}

function verified(body: Buffer, { headers }: IncomingMessage, secrets: string[]): unknown {
  let reason = '';
  for (const secret of secrets) {
    try {
      return new Webhook(secret).verify(body, headers as Record<string, string>);
    } catch (error) {
      if (!(error instanceof WebhookVerificationError))
        throw InvalidInput.at('body', 'Is not valid JSON');
      reason = error.message;
    }
  }
  throw new Unauthorized(`The signature is not valid: ${reason}.`);
}
