import { Body, Controller, Delete, Get, Param, Post, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Actor, AdminApi, type Grant } from '#access';
import {
  type CreateTokenInput,
  type List,
  NotFound,
  type Paging,
  type TokenAnswer,
  createTokenInput,
  listSchema,
  pageOf,
  paging,
  toList,
  tokenAnswer,
} from '#contracts';
import { Answers } from '#platform';
import { SecurityStore, type Token } from '../store.js';
import { Tokens } from './tokens.js';

@AdminApi('security')
@Controller('admin/api/tokens')
export class TokensController {
  constructor(
    private readonly store: SecurityStore,
    private readonly tokens: Tokens,
  ) {}

  @Get()
  @Answers(200, 'List your API tokens', listSchema('tokens', tokenAnswer))
  async list(
    @Actor() { userId }: Grant,
    @Query({ schema: paging }) asked: Paging,
  ): Promise<List<'tokens', TokenAnswer>> {
    const all = await this.store.tokens.find({ userId, kind: 'api' }).sort('_id').lean();
    return toList('tokens', pageOf(all, asked).map(answerOf), all.length, asked);
  }

  @Post()
  @Answers(201, 'Create an API token', tokenAnswer)
  async create(
    @Actor() { userId, username }: Grant,
    @Body({ schema: createTokenInput }) input: CreateTokenInput,
  ): Promise<TokenAnswer> {
    const expiresAt = input.expiresAt ? new Date(input.expiresAt) : null;
    const details = { kind: 'api', name: input.name, userId, username, expiresAt } as const;
    const { token, secret } = await this.tokens.issue(details);
    return { ...answerOf(token), token: secret };
  }

  @Delete(':id')
  @Answers(204, 'Revoke an API token')
  async revoke(
    @Actor() { userId }: Grant,
    @Param('id') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    const { revoked, enforced } = await this.tokens.revoke({ _id: id, userId, kind: 'api' });
    if (revoked === 0) throw new NotFound(`You have no token "${id}".`);
    if (!enforced) reply.status(202);
  }
}

function answerOf({ _id, name, createdAt, expiresAt }: Token): TokenAnswer {
  const expiry = expiresAt?.toISOString() ?? null;
  return { id: _id, name, createdAt: createdAt.toISOString(), expiresAt: expiry };
}
