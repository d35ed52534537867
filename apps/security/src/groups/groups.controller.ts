import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import {
  type CreateGroupInput,
  type GroupAnswer,
  type List,
  type NamedListQuery,
  type UpdateGroupInput,
  createGroupInput,
  groupAnswer,
  listSchema,
  namedListQuery,
  updateGroupInput,
} from '#contracts';
import { Answers } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { Directory } from '../directory/directory.js';
import { listByName, named } from '../directory/names.js';
import { Groups } from './groups.js';

@AdminApi('users')
@Controller('admin/api/groups')
export class GroupsController {
  constructor(
    private readonly directory: Directory,
    private readonly groups: Groups,
  ) {}

  @Get()
  @Needs('users', 'view')
  @Answers(200, 'List the groups', listSchema('groups', groupAnswer))
  async list(
    @Query({ schema: namedListQuery }) query: NamedListQuery,
  ): Promise<List<'groups', GroupAnswer>> {
    return listByName('groups', (await this.directory.policy()).groups, query);
  }

  @Get(':id')
  @Needs('users', 'view')
  @Answers(200, 'Read a group, by id or name', groupAnswer)
  async find(@Param('id') ref: string): Promise<GroupAnswer> {
    return named((await this.directory.policy()).groups, 'group', ref);
  }

  @Post()
  @Needs('users', 'add')
  @Answers(201, 'Create a group', groupAnswer)
  create(
    @Calling() call: Call,
    @Body({ schema: createGroupInput }) input: CreateGroupInput,
  ): Promise<GroupAnswer> {
    return this.groups.create(call, input);
  }

  @Put(':id')
  @Needs('users', 'edit')
  @Answers(200, 'Replace the members that the body names', groupAnswer)
  update(
    @Calling() call: Call,
    @Param('id') ref: string,
    @Body({ schema: updateGroupInput }) input: UpdateGroupInput,
  ): Promise<GroupAnswer> {
    return this.groups.update(call, ref, input);
  }

  @Delete(':id')
  @Needs('users', 'delete')
  @Answers(204, 'Delete a group; its users stay')
  delete(@Calling() call: Call, @Param('id') ref: string): Promise<void> {
    return this.groups.delete(call, ref);
  }
}
