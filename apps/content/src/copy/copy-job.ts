import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { Principal } from '#access';
import type { CopyInput, JobAnswer } from '#contracts';
import { requireAllowedBelow } from '../fields/node-type.js';
import { JobFiles } from '../jobs/job-files.js';
import { type JobKind, JobRunner } from '../jobs/job-runner.js';
import { RootIsFixed, referenced } from '../move/move-node.js';
import { requireMayCopy } from '../rights/branch-actions.js';
import type { JobDoc, NodeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { RemoveJob } from '../trash/remove-job.js';
import { copyNodes, reveal } from './copy-nodes.js';
import { type Copying, type Planned, planCopy } from './copy-plan.js';

/** Small, since the size of a node is not known before it is loaded. */
const RUN = 100;

@Injectable()
export class CopyJob implements JobKind<Copying> {
  readonly name = 'copy';

  constructor(
    private readonly runner: JobRunner,
    private readonly commands: TreeCommands,
    private readonly files: JobFiles,
    private readonly removals: RemoveJob,
  ) {
    runner.register(this);
  }

  async prepare(
    edit: TreeEdit,
    source: NodeDoc,
    { parentId, children }: CopyInput,
  ): Promise<Copying> {
    if (source.parentId === null) throw new RootIsFixed('copied');
    const parent = (await referenced(edit, 'parentId', parentId ?? source.parentId)).node;
    await requireMayCopy(edit, source, parent, children);
    requireAllowedBelow(edit, parent, source);
    return { sourceId: source._id, copyId: uuid(), parentId: parent._id, children };
  }

  /** The copy, if it is one node with at most a few blocks; that needs no job. */
  async copyAtOnce(edit: TreeEdit, copying: Copying): Promise<NodeDoc | null> {
    const plan = await planCopy(edit, copying, RUN);
    const ownPart = copying.children
      ? await planCopy(edit, { ...copying, children: false }, RUN)
      : plan;
    if (plan.length > RUN || plan.length > ownPart.length) return null;
    await copyNodes(edit, plan, copying.copyId, idsOf(plan));
    return reveal(edit, copying.copyId);
  }

  start(edit: TreeEdit, params: Copying): Promise<JobAnswer> {
    const job = { kind: this.name, actor: edit.principal, params, nodeId: params.copyId };
    return this.runner.start(job, edit.tree, edit.session);
  }

  async run(job: JobDoc<Copying>): Promise<void> {
    const plan = await this.planOf(job);
    const copyIds = idsOf(plan);
    while (job.done < plan.length) {
      const run = plan.slice(job.done, job.done + RUN);
      await this.runner.step(job, async (edit) => {
        await copyNodes(edit, run, job.params.copyId, copyIds);
        const done = job.done + run.length;
        if (done === plan.length) await reveal(edit, job.params.copyId);
        return { done, total: plan.length, report: { copied: done } };
      });
    }
  }

  async cleanUp(job: JobDoc<Copying>): Promise<void> {
    await this.files.remove(job._id);
    if (job.done === 0 || job.done === job.total) return;
    await this.commands.run(job.tree ?? '', Principal.trusted(job.actor), async (edit) => {
      const unfinished = (await edit.find(job.params.copyId))?.node;
      if (unfinished) await this.removals.start(edit, unfinished);
    });
  }

  private async planOf(job: JobDoc<Copying>): Promise<Planned[]> {
    if (!(await this.files.has(job._id))) {
      const plan = await this.commands.read(job.tree ?? '', Principal.trusted(job.actor), (tree) =>
        planCopy(tree, job.params),
      );
      await this.files.store(job._id, [Buffer.from(JSON.stringify(plan))]);
    }
    return JSON.parse((await this.files.read(job._id)).toString()) as Planned[];
  }
}

function idsOf(plan: readonly Planned[]): Map<string, string> {
  return new Map(plan.map(([sourceId, copyId]) => [sourceId, copyId]));
}
