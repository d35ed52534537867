import { Body, Controller, Delete, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { NeedsInTree } from '#access';
import {
  type NodeAnswer,
  NotFound,
  type UndeleteInput,
  nodeAnswer,
  undeleteInput,
} from '#contracts';
import { Answers } from '#platform';
import {
  Asked,
  NODE_ROUTE,
  NodeApi,
  NodeCommands,
  type NodeRequest,
} from '../nodes/node-request.js';
import { TreeCommands } from '../store/tree-commands.js';
import { Written } from '../written.js';
import { deleteNode, undeleteNode } from './delete-node.js';

@NodeApi('nodes')
@Controller(NODE_ROUTE)
export class DeleteController {
  constructor(
    private readonly nodes: NodeCommands,
    private readonly commands: TreeCommands,
  ) {}

  @Delete()
  @NeedsInTree('delete')
  @Answers(204, 'Move a branch to the trash; Location names its item there')
  async delete(
    @Asked() asked: NodeRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Written<void>> {
    const { answer: itemId, revision } = await this.nodes.run(
      { ...asked, inAnyLocale: true },
      deleteNode,
    );
    reply.header('location', `/admin/api/trash/${itemId}`);
    return new Written(undefined, revision);
  }

  @Post('undelete')
  @NeedsInTree('add')
  @Answers(200, 'Bring a branch back, without the trash service', nodeAnswer)
  undelete(
    @Asked() { actor, tree, ref, locale }: NodeRequest,
    @Body({ schema: undeleteInput }) input: UndeleteInput,
  ): Promise<Written<NodeAnswer>> {
    actor.require('trash', 'edit');
    return this.commands.run(tree, actor, async (edit) => {
      const found = await edit.find(ref);
      if (!found) throw new NotFound(`The tree "${tree}" has no node "${ref}".`);
      return undeleteNode(edit, found.node, { ...input, locale });
    });
  }
}
