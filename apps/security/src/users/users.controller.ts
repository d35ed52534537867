import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import {
  type CreateUserInput,
  type List,
  type NamedListQuery,
  type UpdateUserInput,
  type UserAnswer,
  createUserInput,
  listSchema,
  namedListQuery,
  offsetOf,
  searchRegex,
  toList,
  updateUserInput,
  userAnswer,
} from '#contracts';
import { Answers } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { SecurityStore } from '../store/security-store.js';
import { answerOf, requireUser } from './user-docs.js';
import { Users } from './users.js';

@AdminApi('users')
@Controller('admin/api/users')
export class UsersController {
  constructor(
    private readonly store: SecurityStore,
    private readonly users: Users,
  ) {}

  @Get()
  @Needs('users', 'view')
  @Answers(200, 'List the users', listSchema('users', userAnswer))
  async list(
    @Query({ schema: namedListQuery }) query: NamedListQuery,
  ): Promise<List<'users', UserAnswer>> {
    const { users } = this.store;
    const pattern = query.search && searchRegex(query.search);
    const filter = pattern
      ? { $or: ['username', 'name', 'email'].map((name) => ({ [name]: pattern })) }
      : {};
    const found = await users
      .find(filter, { sort: { login: 1 }, skip: offsetOf(query), limit: query.limit })
      .toArray();
    return toList('users', found.map(answerOf), await users.countDocuments(filter), query);
  }

  @Get(':id')
  @Needs('users', 'view')
  @Answers(200, 'Read a user, by id or name', userAnswer)
  async find(@Param('id') ref: string): Promise<UserAnswer> {
    return answerOf(await requireUser(this.store, ref));
  }

  @Post()
  @Needs('users', 'add')
  @Answers(201, 'Create a user', userAnswer)
  async create(
    @Calling() call: Call,
    @Body({ schema: createUserInput }) input: CreateUserInput,
  ): Promise<UserAnswer> {
    return answerOf(await this.users.create(call, input));
  }

  @Put(':id')
  @Needs('users', 'edit')
  @Answers(200, 'Replace the members that the body names', userAnswer)
  async update(
    @Calling() call: Call,
    @Param('id') ref: string,
    @Body({ schema: updateUserInput }) input: UpdateUserInput,
  ): Promise<UserAnswer> {
    return answerOf(await this.users.update(call, ref, input));
  }

  @Delete(':id')
  @Needs('users', 'delete')
  @Answers(204, 'Delete a user, with their tokens and preview links')
  delete(@Calling() call: Call, @Param('id') ref: string): Promise<void> {
    return this.users.delete(call, ref);
  }

  @Delete(':id/second-factor')
  @Needs('users', 'edit')
  @Answers(204, "Remove a user's second factor")
  removeFactor(@Calling() call: Call, @Param('id') ref: string): Promise<void> {
    return this.users.removeFactor(call, ref);
  }
}
