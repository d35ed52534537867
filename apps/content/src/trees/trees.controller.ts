import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { Actor, type Grant } from '#access';
import {
  type CreateTreeInput,
  type List,
  type Paging,
  type TreeAnswer,
  type UpdateTreeInput,
  createTreeInput,
  deleteTreeQuery,
  listSchema,
  pageOf,
  paging,
  toList,
  treeAnswer,
  updateTreeInput,
} from '#contracts';
import { Answers } from '#platform';
import { TreeCommands } from '../store/tree-commands.js';
import { ContentApi, type Written } from '../written.js';
import { Trees, answerOf } from './trees.js';

@ContentApi('trees')
@Controller('admin/api/trees')
export class TreesController {
  constructor(
    private readonly trees: Trees,
    private readonly commands: TreeCommands,
  ) {}

  @Get()
  @Answers(200, 'List the trees', listSchema('trees', treeAnswer))
  async list(@Query({ schema: paging }) asked: Paging): Promise<List<'trees', TreeAnswer>> {
    const all = await this.trees.all();
    return toList('trees', pageOf(all, asked).map(answerOf), all.length, asked);
  }

  @Get(':tree')
  @Answers(200, 'Read a tree', treeAnswer)
  find(@Param('tree') key: string): Promise<TreeAnswer> {
    return this.commands.read(key, ({ tree }) => Promise.resolve(answerOf(tree)));
  }

  @Post()
  @Answers(201, 'Create a tree with a published root', treeAnswer)
  create(
    @Actor() actor: Grant,
    @Body({ schema: createTreeInput }) input: CreateTreeInput,
  ): Promise<Written<TreeAnswer>> {
    return this.trees.create(actor.username, input);
  }

  @Put(':tree')
  @Answers(200, "Change a tree's name, locales or hosts", treeAnswer)
  update(
    @Actor() actor: Grant,
    @Param('tree') key: string,
    @Body({ schema: updateTreeInput }) input: UpdateTreeInput,
  ): Promise<Written<TreeAnswer>> {
    return this.trees.update(actor.username, key, input);
  }

  @Delete(':tree')
  @Answers(204, 'Delete a tree for good')
  delete(
    @Actor() actor: Grant,
    @Param('tree') key: string,
    @Query({ schema: deleteTreeQuery }) { force }: { force: boolean },
  ): Promise<Written<void>> {
    return this.trees.delete(actor.username, key, force);
  }
}
