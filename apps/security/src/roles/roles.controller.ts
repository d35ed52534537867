import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { Actor, AdminApi, Needs, NeedsStaff, type Principal } from '#access';
import {
  AREAS,
  type ContextAnswer,
  type CreateRoleInput,
  EVERY_TREE,
  type List,
  type NamedListQuery,
  type RoleAnswer,
  type UpdateRoleInput,
  contextAnswer,
  createRoleInput,
  listSchema,
  namedListQuery,
  roleAnswer,
  treeContext,
  updateRoleInput,
  wholeList,
} from '#contracts';
import { Answers } from '#platform';
import { Project } from '#project';
import { type Call, Calling } from '../directory/call.js';
import { Directory } from '../directory/directory.js';
import { listByName, named } from '../directory/names.js';
import { Nodes } from '../nodes/nodes.js';
import { Roles } from './roles.js';

@AdminApi('roles')
@Controller('admin/api')
export class RolesController {
  constructor(
    private readonly directory: Directory,
    private readonly roles: Roles,
    private readonly nodes: Nodes,
    private readonly project: Project,
  ) {}

  @Get('security-contexts')
  @NeedsStaff()
  @Answers(200, 'List what roles can have permissions in', listSchema('contexts', contextAnswer))
  async contexts(@Actor() actor: Principal): Promise<List<'contexts', ContextAnswer>> {
    const trees = [...(await this.nodes.trees())]
      .filter(([key]) => actor.in(key).somewhere('view'))
      .map(([key, { name }]): [string, string] => [treeContext(key), name]);
    const of = (kind: ContextAnswer['kind'], titles: [string, string][]): ContextAnswer[] =>
      titles.map(([name, title]) => ({ name, title, kind }));
    return wholeList('contexts', [
      ...of('tree', [[treeContext(EVERY_TREE), 'Every tree'], ...trees.sort()]),
      ...of('area', Object.entries(AREAS)),
      ...of('project', Object.entries(this.project.extensions.security.contexts)),
    ]);
  }

  @Get('roles')
  @Needs('roles', 'view')
  @Answers(200, 'List the roles', listSchema('roles', roleAnswer))
  async list(
    @Query({ schema: namedListQuery }) query: NamedListQuery,
  ): Promise<List<'roles', RoleAnswer>> {
    return listByName('roles', (await this.directory.policy()).roles, query);
  }

  @Get('roles/:id')
  @Needs('roles', 'view')
  @Answers(200, 'Read a role, by id or name', roleAnswer)
  async find(@Param('id') ref: string): Promise<RoleAnswer> {
    return named((await this.directory.policy()).roles, 'role', ref);
  }

  @Post('roles')
  @Needs('roles', 'add')
  @Answers(201, 'Create a role', roleAnswer)
  create(
    @Calling() call: Call,
    @Body({ schema: createRoleInput }) input: CreateRoleInput,
  ): Promise<RoleAnswer> {
    return this.roles.create(call, input);
  }

  @Put('roles/:id')
  @Needs('roles', 'edit')
  @Answers(200, 'Replace the members that the body names', roleAnswer)
  update(
    @Calling() call: Call,
    @Param('id') ref: string,
    @Body({ schema: updateRoleInput }) input: UpdateRoleInput,
  ): Promise<RoleAnswer> {
    return this.roles.update(call, ref, input);
  }

  @Delete('roles/:id')
  @Needs('roles', 'delete')
  @Answers(204, 'Delete a role, with its assignments, entries and tokens')
  delete(@Calling() call: Call, @Param('id') ref: string): Promise<void> {
    return this.roles.delete(call, ref);
  }
}
