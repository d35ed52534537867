import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { Actor, AdminApi, Needs, type Principal, RoleSet } from '#access';
import {
  type CreateTokenInput,
  Forbidden,
  InvalidInput,
  type List,
  NotFound,
  type TokenAnswer,
  type TokensQuery,
  createTokenInput,
  listSchema,
  pageOf,
  toList,
  tokenAnswer,
  tokensQuery,
} from '#contracts';
import { Answers } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { Directory } from '../directory/directory.js';
import { given } from '../directory/names.js';
import { Grants } from '../grants/grants.js';
import type { Token } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';
import { findUser } from '../users/user-docs.js';
import { issueToken } from './issue-token.js';

@AdminApi('tokens')
@Controller('admin/api/tokens')
export class TokensController {
  constructor(
    private readonly store: SecurityStore,
    private readonly directory: Directory,
    private readonly grants: Grants,
  ) {}

  @Get()
  @Needs('tokens', 'view')
  @Answers(200, 'List your API tokens', listSchema('tokens', tokenAnswer))
  async list(
    @Actor() actor: Principal,
    @Query({ schema: tokensQuery }) query: TokensQuery,
  ): Promise<List<'tokens', TokenAnswer>> {
    if (query.all && !actor.isAdministrator)
      throw new Forbidden("Only an administrator may list everyone's tokens.");
    const filter = query.all ? ({ kind: 'api' } as const) : ownedBy(actor);
    const all = await this.store.tokens.find(filter, { sort: { _id: 1 } }).toArray();
    return toList('tokens', pageOf(all, query).map(answerOf), all.length, query);
  }

  @Post()
  @Needs('tokens', 'add')
  @Answers(201, 'Create an API token', tokenAnswer)
  create(
    @Calling() call: Call,
    @Body({ schema: createTokenInput }) input: CreateTokenInput,
  ): Promise<TokenAnswer> {
    const { actor } = call;
    return this.directory.change(call, async (change) => {
      const { userId } = ownedBy(actor);
      if (!(await findUser(change.store, userId, change.session)))
        throw new Forbidden('A token needs a user to belong to. Log in as one.');
      // A token must not make one that can do more than itself, or for longer.
      const own = actor.request?.token.kind === 'api' ? actor.request.token : undefined;
      const asked = input.role && given(change.before.roles, 'role', input.role).id;
      const role = asked ?? own?.role ?? null;
      if (own?.role && role !== own.role)
        throw new Forbidden('A token with a role can only make tokens with that role.');
      // Its owner's locales and entries limit it anyway.
      if (asked && !actor.holds(asked))
        await this.grants.requireHeld(actor, RoleSet.of(change.before, asked));
      const expiry = input.expiresAt ?? own?.expiresAt;
      const expiresAt = expiry ? new Date(expiry) : null;
      if (own?.expiresAt && Number(expiresAt) > Date.parse(own.expiresAt))
        throw InvalidInput.at('expiresAt', 'Is later than the end of the token that asks');

      const { name } = input;
      const made = await issueToken(change, { kind: 'api', name, userId, role, expiresAt });
      const details = { name, role };
      change.deed = { resource: 'token', action: 'create', resourceId: made.token._id, details };
      return { ...answerOf(made.token), token: made.secret };
    });
  }

  @Delete(':id')
  @Needs('tokens', 'delete')
  @Answers(204, "Revoke an API token of yours, or as an administrator anyone's")
  revoke(@Calling() call: Call, @Param('id') id: string): Promise<void> {
    const { actor } = call;
    return this.directory.change(call, async (change) => {
      const whose = actor.isAdministrator ? ({ kind: 'api' } as const) : ownedBy(actor);
      const [token] = await change.removeTokens({ _id: id, ...whose });
      if (!token) throw new NotFound(`You have no token "${id}".`);
      const details = { name: token.name };
      change.deed = { resource: 'token', action: 'revoke', resourceId: id, details };
    });
  }
}

function ownedBy({ ref }: Principal): { kind: 'api'; userId: string; role?: string } {
  return { kind: 'api', userId: ref?.userId ?? '', ...(ref?.role && { role: ref.role }) };
}

function answerOf({ _id, name, userId, role, createdAt, expiresAt }: Token): TokenAnswer {
  const expiry = expiresAt?.toISOString() ?? null;
  return { id: _id, name, userId, role, createdAt: createdAt.toISOString(), expiresAt: expiry };
}
