import { Body, Controller, Param, Post, Query } from '@nestjs/common';
import { Actor, type Grant } from '#access';
import {
  type LocaleQuery,
  type MoveInput,
  type NodeAnswer,
  localeQuery,
  moveInput,
  nodeAnswer,
} from '#contracts';
import { Answers } from '#platform';
import { answerOf } from '../nodes/node-answer.js';
import { TreeCommands } from '../store/tree-commands.js';
import { ContentApi, type Written } from '../written.js';
import { moveNode } from './move-node.js';

@ContentApi('nodes')
@Controller('admin/api/trees/:tree/nodes/:id')
export class MoveController {
  constructor(private readonly commands: TreeCommands) {}

  @Post('move')
  @Answers(200, 'Move a branch, or reorder it among its siblings', nodeAnswer)
  move(
    @Actor() actor: Grant,
    @Param('tree') tree: string,
    @Param('id') ref: string,
    @Query({ schema: localeQuery }) query: LocaleQuery,
    @Body({ schema: moveInput }) input: MoveInput,
  ): Promise<Written<NodeAnswer>> {
    return this.commands.run(tree, actor.username, async (edit) => {
      const locale = edit.locale(query.locale);
      const { node } = await edit.require(ref);
      return answerOf(edit, await moveNode(edit, node, input), locale);
    });
  }
}
