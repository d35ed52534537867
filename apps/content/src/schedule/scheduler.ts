import { Injectable } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { Principal } from '#access';
import { Jobs, Lifetime, type Repeating } from '#platform';
import { ContentStore } from '../store/content-store.js';
import { TreeCommands } from '../store/tree-commands.js';
import { fireDue } from './schedule.js';

interface Due {
  tree: string;
  id: string;
}

const LOOK_EVERY_MS = 1000;
const SCHEDULER = Principal.trusted('scheduler');

/** Schedules live in MongoDB. BullMQ gets each just before its time, or as soon as it is overdue. */
@Injectable()
export class Scheduler {
  private readonly queue: Queue<Job<Due, void>>;
  private readonly loop: Repeating;
  private readonly aheadMs: number;

  constructor(
    private readonly store: ContentStore,
    commands: TreeCommands,
    jobs: Jobs,
    lifetime: Lifetime,
  ) {
    this.queue = jobs.open<Due>({
      name: 'schedule',
      work: async ({ data }) =>
        void (await commands.run(data.tree, SCHEDULER, (edit) => fireDue(edit, data.id))),
      // One that fails is still due in MongoDB, and is queued again.
      jobs: { removeOnComplete: true, removeOnFail: true },
      worker: { concurrency: 4 },
    });
    this.aheadMs = 2 * LOOK_EVERY_MS + lifetime.activity.restMs;
    this.loop = lifetime.poll('Queueing scheduled actions', LOOK_EVERY_MS, () => this.queueDue());
  }

  wake(): void {
    this.loop.wake();
  }

  private async queueDue(): Promise<void> {
    const soon = new Date(Date.now() + this.aheadMs).toISOString();
    const nodes = await this.store.nodes
      .find(
        { dueAt: { $lte: soon } },
        { projection: { rootId: 1, dueAt: 1 }, sort: { dueAt: 1 }, limit: 1000 },
      )
      .toArray();
    if (nodes.length === 0) return;
    const trees = await this.store.treesByRoot(nodes.map(({ rootId }) => rootId));
    await this.queue.addBulk(
      nodes.flatMap(({ _id: id, rootId, dueAt = '' }) => {
        const [tree, time] = [trees.get(rootId)?._id, Date.parse(dueAt)];
        const opts = { jobId: `${id}-${time}`, delay: Math.max(0, time - Date.now()) };
        return tree ? [{ name: 'fire', data: { tree, id }, opts }] : [];
      }),
    );
  }
}
