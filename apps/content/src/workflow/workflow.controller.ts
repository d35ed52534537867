import { Body, Controller, Param, Post } from '@nestjs/common';
import { NeedsInTree } from '#access';
import {
  type NodeAnswer,
  type WorkflowAction,
  nodeAnswer,
  workflowAction,
  workflowInput,
} from '#contracts';
import { Answers } from '#platform';
import { checkHashIfGiven } from '../nodes/edit-hash.js';
import {
  Asked,
  NODE_ROUTE,
  NodeApi,
  NodeCommands,
  type NodeRequest,
} from '../nodes/node-request.js';
import type { Written } from '../written.js';
import { takeAction } from './with-action.js';

@NodeApi('nodes')
@Controller(NODE_ROUTE)
export class WorkflowController {
  constructor(private readonly nodes: NodeCommands) {}

  @Post(':action')
  @NeedsInTree('view')
  @Answers(200, 'Take a workflow action on one translation', nodeAnswer)
  act(
    @Asked() asked: NodeRequest,
    @Param('action', { schema: workflowAction }) action: WorkflowAction,
    @Body({ schema: workflowInput }) body: { _hash?: string },
  ): Promise<Written<NodeAnswer>> {
    return this.nodes.change(asked, (edit, node, locale) => {
      checkHashIfGiven(node, locale, body, asked);
      return takeAction(edit, node, locale, action);
    });
  }
}
