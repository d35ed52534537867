import { Body, Controller, Post } from '@nestjs/common';
import { NeedsInTree } from '#access';
import { type MoveInput, type NodeAnswer, moveInput, nodeAnswer } from '#contracts';
import { Answers } from '#platform';
import {
  Asked,
  NODE_ROUTE,
  NodeApi,
  NodeCommands,
  type NodeRequest,
} from '../nodes/node-request.js';
import type { Written } from '../written.js';
import { moveNode } from './move-node.js';

@NodeApi('nodes')
@Controller(NODE_ROUTE)
export class MoveController {
  constructor(private readonly nodes: NodeCommands) {}

  @Post('move')
  @NeedsInTree('edit')
  @Answers(200, 'Move a branch, or reorder it among its siblings', nodeAnswer)
  move(
    @Asked() asked: NodeRequest,
    @Body({ schema: moveInput }) input: MoveInput,
  ): Promise<Written<NodeAnswer>> {
    return this.nodes.change({ ...asked, inAnyLocale: true }, (edit, node) =>
      moveNode(edit, node, input),
    );
  }
}
