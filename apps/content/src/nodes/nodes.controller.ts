import { Body, Controller, Get, Headers, Param, Post, Put, Query } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import { Actor, type Grant } from '#access';
import {
  type AdminNodesQuery,
  type CreateNodeInput,
  type List,
  type LocaleQuery,
  type NodeAnswer,
  type SaveQuery,
  type UpdateNodeInput,
  adminNodesQuery,
  createNodeInput,
  listSchema,
  localeQuery,
  nodeAnswer,
  saveQuery,
  updateNodeInput,
} from '#contracts';
import { Answers } from '#platform';
import { TreeCommands } from '../store/tree-commands.js';
import { ContentApi, type Written } from '../written.js';
import { hashIn, requireFresh } from './edit-hash.js';
import { type Row, listNodes } from './list-nodes.js';
import { answerOf } from './node-answer.js';
import { createNode, updateNode } from './save-node.js';

@ContentApi('nodes')
@Controller('admin/api/trees/:tree/nodes')
export class NodesController {
  constructor(private readonly commands: TreeCommands) {}

  @Get()
  @Answers(200, 'List nodes', listSchema('nodes', nodeAnswer.omit({ fields: true })))
  list(
    @Param('tree') tree: string,
    @Query({ schema: adminNodesQuery }) query: AdminNodesQuery,
  ): Promise<List<'nodes', Row>> {
    return this.commands.read(tree, (snapshot) => listNodes(snapshot, query));
  }

  @Get(':id')
  @Answers(200, 'Read a node, by id or key', nodeAnswer)
  find(
    @Param('tree') tree: string,
    @Param('id') ref: string,
    @Query({ schema: localeQuery }) query: LocaleQuery,
  ): Promise<NodeAnswer> {
    return this.commands.read(tree, async (snapshot) =>
      answerOf(snapshot, (await snapshot.require(ref)).node, snapshot.locale(query.locale)),
    );
  }

  @Post()
  @Answers(201, 'Create a node', nodeAnswer)
  create(
    @Actor() actor: Grant,
    @Param('tree') tree: string,
    @Query({ schema: saveQuery.omit({ force: true }) }) query: SaveQuery,
    @Body({ schema: createNodeInput }) input: CreateNodeInput,
  ): Promise<Written<NodeAnswer>> {
    return this.commands.run(tree, actor.username, async (edit) => {
      const locale = edit.locale(query.locale);
      return answerOf(edit, await createNode(edit, input, { ...query, locale }), locale);
    });
  }

  @Put(':id')
  @ApiHeader({ name: 'if-match', required: false })
  @Answers(200, 'Save the members that the body names', nodeAnswer)
  update(
    @Actor() actor: Grant,
    @Param('tree') tree: string,
    @Param('id') ref: string,
    @Query({ schema: saveQuery }) query: SaveQuery,
    @Body({ schema: updateNodeInput }) input: UpdateNodeInput,
    @Headers('if-match') ifMatch?: string,
  ): Promise<Written<NodeAnswer>> {
    return this.commands.run(tree, actor.username, async (edit) => {
      const locale = edit.locale(query.locale);
      const { node } = await edit.require(ref);
      if (!query.force) requireFresh(node, locale, hashIn(input, ifMatch));
      return answerOf(edit, await updateNode(edit, node, input, { ...query, locale }), locale);
    });
  }
}
