import { Body, Controller, Delete, Headers, Param, Post, Query } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import { Actor, type Grant } from '#access';
import {
  type LocaleQuery,
  type NodeAnswer,
  type UndeleteInput,
  type WorkflowAction,
  localeQuery,
  nodeAnswer,
  undeleteInput,
  workflowAction,
  workflowInput,
} from '#contracts';
import { Answers } from '#platform';
import { hashIn, requireFresh } from '../nodes/edit-hash.js';
import { answerOf } from '../nodes/node-answer.js';
import { TreeCommands } from '../store/tree-commands.js';
import { ContentApi, type Written } from '../written.js';
import { deleteNode, undeleteNode } from './delete-node.js';
import { withAction } from './with-action.js';

@ContentApi('nodes')
@Controller('admin/api/trees/:tree/nodes/:id')
export class WorkflowController {
  constructor(private readonly commands: TreeCommands) {}

  @Post(':action')
  @ApiHeader({ name: 'if-match', required: false })
  @Answers(200, 'Take a workflow action on one translation', nodeAnswer)
  act(
    @Actor() actor: Grant,
    @Param('tree') tree: string,
    @Param('id') ref: string,
    @Param('action', { schema: workflowAction }) action: WorkflowAction,
    @Query({ schema: localeQuery }) query: LocaleQuery,
    @Body({ schema: workflowInput }) body: { _hash?: string },
    @Headers('if-match') ifMatch?: string,
  ): Promise<Written<NodeAnswer>> {
    return this.commands.run(tree, actor.username, async (edit) => {
      const locale = edit.locale(query.locale);
      const { node } = await edit.require(ref);
      const hash = hashIn(body, ifMatch);
      if (hash !== undefined) requireFresh(node, locale, hash);
      const changed = edit.put(node, withAction(edit, node, locale, action), action, locale);
      return answerOf(edit, changed, locale);
    });
  }

  @Delete()
  @Answers(204, 'Move a branch to the trash')
  delete(
    @Actor() actor: Grant,
    @Param('tree') tree: string,
    @Param('id') ref: string,
  ): Promise<Written<void>> {
    return this.commands.run(tree, actor.username, async (edit) =>
      deleteNode(edit, (await edit.require(ref)).node),
    );
  }

  @Post('undelete')
  @Answers(200, 'Bring a branch back from the trash', nodeAnswer)
  undelete(
    @Actor() actor: Grant,
    @Param('tree') tree: string,
    @Param('id') ref: string,
    @Query({ schema: localeQuery }) query: LocaleQuery,
    @Body({ schema: undeleteInput }) input: UndeleteInput,
  ): Promise<Written<NodeAnswer>> {
    return this.commands.run(tree, actor.username, async (edit) => {
      const locale = edit.locale(query.locale);
      return answerOf(edit, await undeleteNode(edit, ref, locale, input), locale);
    });
  }
}
