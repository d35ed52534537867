import { Body, Controller, Param, Post, Query } from '@nestjs/common';
import { Actor, NeedsInTree, type Principal } from '#access';
import {
  type BulkAnswer,
  type BulkInput,
  InvalidInput,
  type LocaleQuery,
  Problem,
  bulkAnswer,
  bulkInput,
  localeQuery,
} from '#contracts';
import { Answers } from '#platform';
import { CopyJob } from '../copy/copy-job.js';
import { JobRunner } from '../jobs/job-runner.js';
import { moveNode, referenced } from '../move/move-node.js';
import { viewed } from '../nodes/node-request.js';
import type { NodeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { Located } from '../store/tree-snapshot.js';
import { deleteNode } from '../trash/delete-node.js';
import { takeAction } from '../workflow/with-action.js';
import { ContentApi, type Written } from '../written.js';

const ON_BRANCHES = ['delete', 'move', 'copy'];

@ContentApi('nodes')
@Controller('admin/api/trees/:tree/bulk')
export class BulkController {
  constructor(
    private readonly commands: TreeCommands,
    private readonly copies: CopyJob,
    private readonly runner: JobRunner,
  ) {}

  @Post()
  @NeedsInTree('view')
  @Answers(200, 'Take one action on many nodes: on all, or on none', bulkAnswer)
  async bulk(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Query({ schema: localeQuery }) query: LocaleQuery,
    @Body({ schema: bulkInput }) input: BulkInput,
  ): Promise<Written<BulkAnswer>> {
    if (input.action === 'move' && !input.parentId)
      throw InvalidInput.at('parentId', 'Is needed for a move');
    const written = await this.commands.run(tree, actor, async (edit) => {
      const locale = edit.locale(query.locale);
      const answer: BulkAnswer = { ids: await selected(edit, input), jobs: [] };
      for (const id of answer.ids) {
        try {
          const job = await this.act(edit, ...(await viewed(edit, { ref: id, locale })), input);
          if (job) answer.jobs.push(job);
        } catch (error) {
          throw error instanceof Problem ? error.at(`Node ${id}`) : error;
        }
      }
      return answer;
    });
    this.runner.wake();
    return written;
  }

  private async act(
    edit: TreeEdit,
    node: NodeDoc,
    locale: string,
    { action, parentId }: BulkInput,
  ): Promise<string | null> {
    if (action === 'copy') {
      const copying = await this.copies.prepare(edit, node, { parentId, children: true });
      return (await this.copies.start(edit, copying)).id;
    }
    if (action === 'delete') await deleteNode(edit, node);
    else if (action === 'move') await moveNode(edit, node, { parentId });
    else await takeAction(edit, node, locale, action);
    return null;
  }
}

/** Each node once. Where the action takes a whole branch, a node below a selected one is left out. */
async function selected(edit: TreeEdit, { ids, action }: BulkInput): Promise<string[]> {
  await edit.preloadIds(ids);
  const nodes = new Map<string, Located>();
  for (const [n, ref] of ids.entries()) {
    const located = await referenced(edit, `ids.${n}`, ref);
    nodes.set(located.node._id, located);
  }
  const covered = ({ ancestors }: Located): boolean =>
    ON_BRANCHES.includes(action) && ancestors.some(({ _id }) => nodes.has(_id));
  return [...nodes].filter(([, located]) => !covered(located)).map(([id]) => id);
}
