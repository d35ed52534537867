import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type ChildrenQuery,
  type DeliveryQuery,
  type NodesQuery,
  type Siblings,
  type TreeQuery,
  childrenQuery,
  deliveryQuery,
  item,
  listSchema,
  nestedNode,
  nodeRef,
  nodesQuery,
  siblings,
  summary,
  treeQuery,
  wholeList,
} from '#contracts';
import { Answers, Public } from '#platform';
import { type LiveNode, summaryOf } from '#read-model';
import { json } from '../delivery/answer.js';
import { Delivery } from '../delivery/delivery.js';
import { treeNamed } from '../delivery/pick-tree.js';
import { withItems } from '../items/items.js';
import { findNode } from './find-node.js';
import { listChildren, listNodes } from './list-nodes.js';
import { renderTree } from './render-tree.js';

@ApiTags('delivery')
@Public()
@Controller('api/trees/:tree')
export class TreesController {
  constructor(private readonly delivery: Delivery) {}

  @Get()
  @Answers(200, 'Read a tree or a branch', nestedNode)
  tree(
    @Param('tree') tree: string,
    @Query({ schema: treeQuery }) query: TreeQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), (visit) => renderTree(visit, query));
  }

  @Get('nodes')
  @Answers(200, 'List nodes', listSchema('nodes', item))
  nodes(
    @Param('tree') tree: string,
    @Query({ schema: nodesQuery }) query: NodesQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) =>
      json(await listNodes(visit, query)),
    );
  }

  @Get('nodes/:id')
  @Answers(200, 'Read a node, by id or key', item)
  node(
    @Param('tree') tree: string,
    @Param('id', { schema: nodeRef }) ref: string,
    @Query({ schema: deliveryQuery }) query: DeliveryQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) => {
      const node = await findNode(visit, ref, { bodies: true, depth: 0 });
      const item = await withItems(visit, node.view.locale, (itemOf) => itemOf(node));
      return json({ ...item, childrenCount: node.childrenCount });
    });
  }

  @Get('nodes/:id/children')
  @Answers(200, "List a node's children", listSchema('nodes', item))
  children(
    @Param('tree') tree: string,
    @Param('id', { schema: nodeRef }) ref: string,
    @Query({ schema: childrenQuery }) query: ChildrenQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) =>
      json(await listChildren(visit, ref, query)),
    );
  }

  @Get('nodes/:id/ancestors')
  @Answers(200, "List all of a node's ancestors, the root first", listSchema('nodes', summary))
  ancestors(
    @Param('tree') tree: string,
    @Param('id', { schema: nodeRef }) ref: string,
    @Query({ schema: deliveryQuery }) query: DeliveryQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) => {
      const all = (await findNode(visit, ref)).ancestors.map(summaryOf);
      return json(wholeList('nodes', all));
    });
  }

  @Get('nodes/:id/siblings')
  @Answers(200, "Read a node's previous and next sibling", siblings)
  siblings(
    @Param('tree') tree: string,
    @Param('id', { schema: nodeRef }) ref: string,
    @Query({ schema: deliveryQuery }) query: DeliveryQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) =>
      json(siblingsOf(await findNode(visit, ref, { siblings: true }))),
    );
  }
}

function siblingsOf(node: LiveNode): Siblings {
  const { position } = node.outline;
  const around = node.siblings;
  const previous = around.findLast(({ outline }) => outline.position < position);
  const next = around.find(({ outline }) => outline.position > position);
  return { previous: previous ? summaryOf(previous) : null, next: next ? summaryOf(next) : null };
}
