import { Body, Controller, Param, Post } from '@nestjs/common';
import { NeedsInTree } from '#access';
import {
  type WorkflowAction,
  type WorkflowAnswer,
  workflowAction,
  workflowAnswer,
  workflowInput,
} from '#contracts';
import { Answers } from '#platform';
import { checkHashIfGiven } from '../nodes/edit-hash.js';
import { answerOf } from '../nodes/node-answer.js';
import {
  Asked,
  NODE_ROUTE,
  NodeApi,
  NodeCommands,
  type NodeRequest,
} from '../nodes/node-request.js';
import { suggestRedirect } from '../redirects/suggest-redirect.js';
import type { Written } from '../written.js';
import { takeAction } from './with-action.js';

@NodeApi('nodes')
@Controller(NODE_ROUTE)
export class WorkflowController {
  constructor(private readonly nodes: NodeCommands) {}

  @Post(':action')
  @NeedsInTree('view')
  @Answers(200, 'Take a workflow action on one translation', workflowAnswer)
  act(
    @Asked() asked: NodeRequest,
    @Param('action', { schema: workflowAction }) action: WorkflowAction,
    @Body({ schema: workflowInput }) body: { _hash?: string },
  ): Promise<Written<WorkflowAnswer>> {
    return this.nodes.run(asked, async (edit, node, locale) => {
      checkHashIfGiven(node, locale, body, asked);
      const withdraws = action === 'unpublish' || action === 'archive';
      const suggestedRedirect = withdraws ? await suggestRedirect(edit, node, locale) : undefined;
      const changed = await takeAction(edit, node, locale, action);
      return { ...(await answerOf(edit, changed, locale)), suggestedRedirect };
    });
  }
}
