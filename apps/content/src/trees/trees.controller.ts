import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { Actor, Needs, NeedsInTree, NeedsStaff, type Principal } from '#access';
import {
  type CreateTreeInput,
  INTERNAL_TREES,
  InvalidInput,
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
import { ProjectTrees } from '../project/project-trees.js';
import { ContentApi, Written } from '../written.js';
import { Trees, answerOf } from './trees.js';

@ContentApi('trees')
@Controller('admin/api/trees')
export class TreesController {
  constructor(
    private readonly trees: Trees,
    private readonly commands: TreeCommands,
    private readonly declared: ProjectTrees,
  ) {}

  @Get()
  @NeedsStaff()
  @Answers(200, 'List the trees in which you may view anything', listSchema('trees', treeAnswer))
  async list(
    @Actor() actor: Principal,
    @Query({ schema: paging }) asked: Paging,
  ): Promise<List<'trees', TreeAnswer>> {
    // Sites first, so that the built-in collections do not fill the first page.
    const all = (await this.trees.all())
      .filter(({ _id }) => actor.in(_id).somewhere('view'))
      .sort((a, b) => b.settings.kind.localeCompare(a.settings.kind));
    return toList('trees', pageOf(all, asked).map(answerOf), all.length, asked);
  }

  @Get(':tree')
  @NeedsInTree('view')
  @Answers(200, 'Read a tree; Coppice-Revision is that of its last write', treeAnswer)
  find(@Actor() actor: Principal, @Param('tree') key: string): Promise<Written<TreeAnswer>> {
    return this.commands.read(key, actor, ({ tree }) =>
      Promise.resolve(new Written(answerOf(tree), { tree: key, revision: tree.revision })),
    );
  }

  @Post()
  @Needs('trees', 'add')
  @Answers(201, 'Create a tree with a published root', treeAnswer)
  async create(
    @Actor() actor: Principal,
    @Body({ schema: createTreeInput }) input: CreateTreeInput,
  ): Promise<Written<TreeAnswer>> {
    if (INTERNAL_TREES.includes(input.key)) throw InvalidInput.at('key', 'Is reserved');
    const written = await this.trees.create(actor, input);
    await this.declared.alignCollections();
    return written;
  }

  @Put(':tree')
  @Needs('trees', 'edit')
  @Answers(200, "Change a tree's name, locales, fallbacks or hosts", treeAnswer)
  async update(
    @Actor() actor: Principal,
    @Param('tree') key: string,
    @Body({ schema: updateTreeInput }) input: UpdateTreeInput,
  ): Promise<Written<TreeAnswer>> {
    const written = await this.trees.update(actor, key, input);
    await this.declared.alignCollections();
    return written;
  }

  @Delete(':tree')
  @Needs('trees', 'delete')
  @Answers(204, 'Delete a tree for good')
  delete(
    @Actor() actor: Principal,
    @Param('tree') key: string,
    @Query({ schema: deleteTreeQuery }) { force }: { force: boolean },
  ): Promise<Written<void>> {
    return this.trees.delete(actor, key, force);
  }
}
