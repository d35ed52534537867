import { isDeepStrictEqual } from 'node:util';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { mongo } from 'mongoose';
import { Principal } from '#access';
import { CONTENT_TOPIC, type JobAnswer } from '#contracts';
import { EventLog } from '#messaging';
import { Lifetime, Logger } from '#platform';
import {
  type JobKind,
  JobRunner,
  type Progress,
  STEP_BYTES,
  STEP_NODES,
} from '../jobs/job-runner.js';
import { ContentStore } from '../store/content-store.js';
import type { JobDoc, TreeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { tellStored } from '../trash/trash-events.js';
import { Trees } from '../trees/trees.js';
import { retell } from './retell.js';

/** Tells the log the state of every node again, under new revisions, while editors go on. */
@Injectable()
export class RepublishJob implements JobKind<null>, OnModuleInit {
  readonly name = 'republish';
  private checkedEnds: number[] = [];

  constructor(
    private readonly store: ContentStore,
    private readonly runner: JobRunner,
    private readonly trees: Trees,
    private readonly commands: TreeCommands,
    private readonly log: EventLog,
    private readonly lifetime: Lifetime,
    private readonly logger: Logger,
  ) {
    runner.register(this);
  }

  onModuleInit(): void {
    this.store.outbox.start(this.lifetime, {
      checkLog: () => this.refillLog(),
      retell: async (topic, tree, keys) => {
        if (topic !== CONTENT_TOPIC.name || !(await this.store.trees.exists({ _id: tree }))) return;
        await this.commands.runOn(
          tree,
          Principal.trusted('coppice'),
          (found) => found!,
          (edit) => retell(edit, keys),
        );
      },
    });
  }

  start(actor: Principal, tree: TreeDoc): Promise<JobAnswer> {
    return this.runner.start({ kind: this.name, actor, params: null }, tree);
  }

  run(job: JobDoc<null>): Promise<void> {
    return this.runner.untilIdle(job, (edit) => tellMore(edit, job));
  }

  /** A partition that ends earlier than it once did, or is empty despite its trees, has lost events. */
  private async refillLog(): Promise<void> {
    const { logEnds, outbox, jobs } = this.store;
    const _id = CONTENT_TOPIC.name;
    const ends = await this.log.endOffsets(_id);
    if (isDeepStrictEqual(ends, this.checkedEnds)) return;
    const known = (await logEnds.findOne({ _id }))?.ends;

    for (const tree of await this.trees.all()) {
      const partition = this.log.partitionOf(tree._id);
      const end = ends[partition] ?? 0;
      const shrunk = end < (known?.[partition] ?? 0);
      const refilling = { kind: this.name, tree: tree._id, state: 'running', done: 0 } as const;
      const lost =
        shrunk ||
        (end === 0 &&
          !(await outbox.holds(tree._id, tree.epoch)) &&
          !(await jobs.exists(refilling)));
      if (!lost) continue;
      this.logger.warn(`The event log has lost events of "${tree._id}"; republishing it.`);
      await this.start(Principal.trusted('coppice'), tree);
    }
    await logEnds.updateOne({ _id }, { $set: { ends } }, { upsert: true });
    this.checkedEnds = ends;
  }
}

async function tellMore(edit: TreeEdit, job: JobDoc): Promise<Progress> {
  if (job.cursor === null) edit.putSettings(edit.tree.settings, 'republish');
  let { done } = job;
  let cursor = job.cursor ?? '';
  let bytes = 0;
  const nodes = edit.store.nodes.find(
    { rootId: edit.rootId, _id: { $gt: cursor } },
    { session: edit.session, sort: { _id: 1 }, batchSize: STEP_NODES, singleBatch: true },
  );
  for await (const node of nodes) {
    edit.tell(node, 'republish');
    tellStored(edit, node);
    [cursor, done] = [node._id, done + 1];
    bytes += mongo.BSON.calculateObjectSize(node);
    if (bytes > STEP_BYTES) break;
  }
  return { done, total: edit.tree.nodeCount, cursor, report: { republished: done } };
}
