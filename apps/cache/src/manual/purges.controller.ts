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
  Problem,
  type PurgeAnswer,
  type PurgeInput,
  Unauthorized,
  parseInput,
  purgeAnswer,
  purgeInput,
} from '#contracts';
import { Answers, Config, Public, STREAMED_BODY } from '#platform';
import { ManualPurges } from './manual-purges.js';

const MAX_BODY_BYTES = 1_000_000;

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

async function bodyOf(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of request as AsyncIterable<Buffer>)
      if ((size += chunk.length) <= MAX_BODY_BYTES) chunks.push(chunk);
  } catch {
    throw InvalidInput.at('body', 'The request broke off');
  }
  if (size > MAX_BODY_BYTES)
    throw new Problem(413, 'limit-exceeded', `The body may hold ${MAX_BODY_BYTES} bytes.`);
  return Buffer.concat(chunks);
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
