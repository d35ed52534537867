import { Body, Controller, Get, Param, Post, Put, Query } from '@nestjs/common';
import { Actor, NeedsInTree, type Principal } from '#access';
import {
  type AdminNodesQuery,
  type CreateNodeInput,
  type JsonObject,
  type List,
  type NodeAnswer,
  type SaveQuery,
  type UpdateNodeInput,
  adminNodesQuery,
  createNodeInput,
  listSchema,
  nodeAnswer,
  saveQuery,
  updateNodeInput,
} from '#contracts';
import { Answers } from '#platform';
import { listNodes } from '../lists/list-nodes.js';
import { requireOn } from '../rights/on-node.js';
import { TreeCommands } from '../store/tree-commands.js';
import { ContentApi, type Written } from '../written.js';
import { hashIn, requireFresh } from './edit-hash.js';
import { answerOf } from './node-answer.js';
import { Asked, NODE_ROUTE, NodeApi, NodeCommands, type NodeRequest } from './node-request.js';
import { createNode, updateNode } from './save-node.js';

@ContentApi('nodes')
@Controller('admin/api/trees/:tree/nodes')
export class NodesController {
  constructor(private readonly commands: TreeCommands) {}

  @Get()
  @NeedsInTree('view')
  @Answers(
    200,
    'List nodes; filter[column][operator] narrows',
    listSchema('nodes', nodeAnswer.omit({ fields: true }).loose()),
  )
  list(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Query({ schema: adminNodesQuery }) query: AdminNodesQuery,
  ): Promise<List<'nodes', JsonObject>> {
    return this.commands.read(tree, actor, (snapshot) => listNodes(snapshot, query));
  }

  @Post()
  @NeedsInTree('add')
  @Answers(201, 'Create a node', nodeAnswer)
  create(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Query({ schema: saveQuery.omit({ force: true }) }) query: SaveQuery,
    @Body({ schema: createNodeInput }) input: CreateNodeInput,
  ): Promise<Written<NodeAnswer>> {
    return this.commands.run(tree, actor, (edit) => createNode(edit, input, query));
  }
}

@NodeApi('nodes')
@Controller(NODE_ROUTE)
export class NodeController {
  constructor(private readonly nodes: NodeCommands) {}

  @Get()
  @NeedsInTree('view')
  @Answers(200, 'Read a node', nodeAnswer)
  find(@Asked() asked: NodeRequest): Promise<NodeAnswer> {
    return this.nodes.read(asked, answerOf);
  }

  @Put()
  @NeedsInTree('edit')
  @Answers(200, 'Save the members that the body names', nodeAnswer)
  update(
    @Asked() asked: NodeRequest,
    @Query({ schema: saveQuery }) { force, action }: SaveQuery,
    @Body({ schema: updateNodeInput }) input: UpdateNodeInput,
  ): Promise<Written<NodeAnswer>> {
    return this.nodes.change(asked, (edit, node, locale) => {
      requireOn(edit, node, 'edit', [locale]);
      if (!force) requireFresh(node, locale, hashIn(input, asked));
      return updateNode(edit, node, input, { action, locale });
    });
  }
}
