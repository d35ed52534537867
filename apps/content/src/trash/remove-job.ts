import { Injectable } from '@nestjs/common';
import { AccessModel } from '#access';
import { type JobKind, JobRunner, STEP_NODES } from '../jobs/job-runner.js';
import type { JobDoc, NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { versionsOf } from '../versions/history.js';
import { tellStored } from './trash-events.js';

/** Null in a job of an earlier version. */
type Params = { guarded: boolean } | null;

/** Removes a deleted branch for good, with its versions. */
@Injectable()
export class RemoveJob implements JobKind<Params> {
  readonly name = 'removal';

  constructor(
    private readonly runner: JobRunner,
    private readonly access: AccessModel,
  ) {
    runner.register(this);
  }

  /** From this command on the branch cannot be restored, and its key is free. */
  async start(edit: TreeEdit, top: NodeDoc): Promise<void> {
    const params = { guarded: await this.isGuarded(edit, top) };
    edit.put(top, { ...top, trashItem: undefined, key: undefined }, 'remove');
    await this.runner.start(
      { kind: this.name, actor: edit.principal, params, nodeId: top._id },
      edit.tree,
      edit.session,
    );
  }

  async run(job: JobDoc<Params>): Promise<void> {
    await this.runner.untilIdle(job, async (edit) => {
      const done = job.done + (await removeSome(edit, job.nodeId ?? '', job.params));
      return { done, total: null, report: { removed: done } };
    });
  }

  /** Whether an item below the top may be under entries or realms, which it is about to lose. */
  private async isGuarded(edit: TreeEdit, top: NodeDoc): Promise<boolean> {
    if (top.trashItem?.guarded) return true;
    const marked = (await this.access.requirePolicy()).protectedNodesIn(edit.tree._id);
    const above = edit.lineageOf(top).slice(0, -1);
    if (marked.some((id) => above.includes(id))) return true;
    return (await edit.placesOf(marked)).some((place) => edit.lineageOf(place).includes(top._id));
  }
}

/** Takes the top's children and hands theirs up to the top, so the job has no position to keep. */
async function removeSome(edit: TreeEdit, topId: string, params: Params): Promise<number> {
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
    if (!spared) {
      ids.push(_id);
      continue;
    }
    const item = { ...trashItem, orphan: true, guarded: params?.guarded } as const;
    tellStored(edit, edit.put(spared, { ...spared, parentId: rootId, trashItem: item }, 'move'));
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
