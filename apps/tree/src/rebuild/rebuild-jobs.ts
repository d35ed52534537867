import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { NotFound, type RebuildAnswer, type TreeSelection } from '#contracts';
import { EventLog } from '#messaging';
import { Jobs } from '#platform';
import { Catalog } from '#read-model';
import { Rebuilder } from './rebuilder.js';

const KEPT = { age: 24 * 3600, count: 100 };

/** Rebuilds that an operator asks for. Any replica can do one, whoever owns the partitions. */
@Injectable()
export class RebuildJobs {
  private readonly queue: Queue<Job<TreeSelection, string[]>>;

  constructor(
    private readonly log: EventLog,
    private readonly catalog: Catalog,
    private readonly rebuilder: Rebuilder,
    jobs: Jobs,
  ) {
    this.queue = jobs.open<TreeSelection, string[]>({
      name: 'rebuilds',
      work: ({ data }) => this.run(data),
      jobs: { removeOnComplete: KEPT, removeOnFail: KEPT },
    });
  }

  async start(selection: TreeSelection): Promise<RebuildAnswer> {
    const { tree } = selection;
    if (tree !== undefined && !(await this.existingTrees()).includes(tree)) {
      throw new NotFound(`There is no tree "${tree}".`);
    }
    const id = randomUUID();
    await this.queue.add('rebuild', selection, { jobId: id });
    return { id, state: 'running', rebuilt: [], error: null };
  }

  async find(id: string): Promise<RebuildAnswer> {
    const job = /^[0-9a-f-]{36}$/.test(id) ? await this.queue.getJob(id) : undefined;
    if (!job) throw new NotFound(`There is no rebuild "${id}".`);
    if (!job.finishedOn) return { id, state: 'running', rebuilt: [], error: null };
    if (job.failedReason) return { id, state: 'failed', rebuilt: [], error: job.failedReason };
    return { id, state: 'completed', rebuilt: job.returnvalue, error: null };
  }

  private async run({ tree }: TreeSelection): Promise<string[]> {
    const expected = tree === undefined ? await this.existingTrees() : [tree];
    const partitions =
      tree === undefined ? Array(this.log.partitions).keys() : [this.log.partitionOf(tree)];
    const rebuilt: string[] = [];
    for (const partition of partitions) {
      rebuilt.push(...(await this.rebuilder.rebuild(partition, tree)).trees);
    }

    const existing = await this.existingTrees();
    const missing = expected.filter((key) => !rebuilt.includes(key));
    if (missing.length === 0) return rebuilt.filter((key) => existing.includes(key)).sort();
    throw new Error(
      `The event log does not hold all of: ${missing.join(', ')}. What was being served still is. ` +
        'Run: coppice rebuild --republish',
    );
  }

  private async existingTrees(): Promise<string[]> {
    const { trees } = await this.catalog.read();
    return [...trees].filter(([, { settings }]) => !settings?.deleted).map(([key]) => key);
  }
}
