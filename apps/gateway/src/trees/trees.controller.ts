import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type ChildrenQuery,
  type CursorQuery,
  type NodesQuery,
  type Siblings,
  type TreeQuery,
  type TrimmedQuery,
  childrenQuery,
  cursorAnswer,
  cursorQuery,
  item,
  listSchema,
  nestedNode,
  nodeRef,
  nodesQuery,
  siblings,
  summary,
  treeQuery,
  trimmedQuery,
  wholeList,
} from '#contracts';
import { Delivery, Items, findNode, json, treeNamed, trimmed } from '#delivery';
import { Answers, Public } from '#platform';
import { type LiveNode, summaryOf } from '#read-model';
import { listAfter, listChildren, listNodes } from './list-nodes.js';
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

  @Get('cursor')
  @Answers(200, 'Walk all published content, for feeding another system', cursorAnswer)
  cursor(
    @Param('tree') tree: string,
    @Query({ schema: cursorQuery }) query: CursorQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) =>
      json(await listAfter(visit, query)),
    );
  }

  @Get('nodes/:id')
  @Answers(200, 'Read a node, by id or key', item)
  node(
    @Param('tree') tree: string,
    @Param('id', { schema: nodeRef }) ref: string,
    @Query({ schema: trimmedQuery }) query: TrimmedQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) => {
      const node = await findNode(visit, ref, { bodies: true, depth: 0 });
      visit.lastsAs(node);
      const item = await new Items(visit, node.view.locale, node).item(node, 0);
      return json(trimmed({ ...item, childrenCount: node.childrenCount }, query.fields));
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
    @Query({ schema: trimmedQuery }) query: TrimmedQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) => {
      const all = (await findNode(visit, ref)).ancestors.map(summaryOf);
      return json(wholeList('nodes', trimmed(all, query.fields)));
    });
  }

  @Get('nodes/:id/siblings')
  @Answers(200, "Read a node's previous and next sibling", siblings)
  siblings(
    @Param('tree') tree: string,
    @Param('id', { schema: nodeRef }) ref: string,
    @Query({ schema: trimmedQuery }) query: TrimmedQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.delivery.serve(reply, query, treeNamed(tree), async (visit) =>
      json(siblingsOf(await findNode(visit, ref, { siblings: true }), query)),
    );
  }
}

function siblingsOf(node: LiveNode, { fields }: TrimmedQuery): Siblings {
  const { position } = node.outline;
  const around = node.siblings;
  const previous = around.findLast(({ outline }) => outline.position < position);
  const next = around.find(({ outline }) => outline.position > position);
  const shown = (sibling: LiveNode | undefined): Siblings['next'] =>
    sibling ? trimmed(summaryOf(sibling), fields) : null;
  return { previous: shown(previous), next: shown(next) };
}
