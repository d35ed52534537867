import { Injectable } from '@nestjs/common';
import { type JobKind, JobRunner, STEP_NODES } from '../jobs/job-runner.js';
import type { JobDoc, NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { versionsOf } from '../versions/history.js';

/** Removes a deleted branch for good, with its versions. */
@Injectable()
export class RemoveJob implements JobKind<null> {
  readonly name = 'removal';

  constructor(private readonly runner: JobRunner) {
    runner.register(this);
  }

  /** From this command on the branch cannot be restored, and its key is free. */
  async start(edit: TreeEdit, top: NodeDoc): Promise<void> {
    edit.put(top, { ...top, trashItem: undefined, key: undefined }, 'remove');
    await this.runner.start(
      { kind: this.name, actor: edit.actor, params: null, nodeId: top._id },
      edit.tree,
      edit.session,
    );
  }

  async run(job: JobDoc<null>): Promise<void> {
    await this.runner.untilIdle(job, async (edit) => {
      const done = job.done + (await removeSome(edit, job.nodeId ?? ''));
      return { done, total: null, report: { removed: done } };
    });
  }
}

/** Takes the top's children and hands theirs up to the top, so the job has no position to keep. */
async function removeSome(edit: TreeEdit, topId: string): Promise<number> {
  const { store, session, rootId } = edit;
  const children = await store.nodes
    .find({ parentId: topId }, { session, projection: { trashItem: 1 }, limit: STEP_NODES })
    .toArray();
  const isThere = children.length > 0 || (await edit.find(topId));
  const doomed =
    children.length > 0 ? children : isThere ? [{ _id: topId, trashItem: undefined }] : [];

  const ids: string[] = [];
  for (const { _id, trashItem } of doomed) {
    // What was trashed separately is an item of its own, and outlives its parent.
    const spared = trashItem && (await edit.find(_id))?.node;
    if (!spared) ids.push(_id);
    else
      edit.put(
        spared,
        { ...spared, parentId: rootId, trashItem: { ...trashItem, orphan: true } },
        'move',
      );
  }
  if (ids.length > 0) {
    await store.nodes.updateMany(
      { parentId: { $in: ids } },
      { $set: { parentId: topId } },
      { session },
    );
    await store.nodes.deleteMany({ _id: { $in: ids } }, { session });
    await store.versions.deleteMany({ $or: ids.map((id) => versionsOf(rootId, id)) }, { session });
    for (const id of ids) edit.tellRemoved(id);
  }
  return doomed.length;
}
