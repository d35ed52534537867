import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { Redis } from 'ioredis';
import type { ClientSession } from 'mongoose';
import { v7 as uuid } from 'uuid';
import { AccessModel, type Principal } from '#access';
import { type JobAnswer, NotFound, Problem, formatRevision } from '#contracts';
import { nextStepOf } from '#idempotency';
import {
  Jobs,
  Lifetime,
  Logger,
  type Repeating,
  inTransaction,
  isOutage,
  messageOf,
  pause,
  traced,
  traceparent,
} from '#platform';
import { Traffic } from '#read-model';
import { ContentStore } from '../store/content-store.js';
import type { JobDoc, TreeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';

export interface JobKind<Params> {
  name: string;
  /** Jobs of one queue run one after another. */
  queue?: 'tasks';
  /** Goes on from where the job stands, through `JobRunner.step`. */
  run(job: JobDoc<Params>): Promise<void>;
  /** Runs after the job has completed or failed. */
  cleanUp?(job: JobDoc<Params>): Promise<void>;
}

export type Progress = Pick<JobDoc, 'done' | 'total' | 'report'> & { cursor?: string };

type NewJob = { actor: Principal } & Pick<JobDoc, 'kind' | 'params'> &
  Partial<Pick<JobDoc, '_id' | 'nodeId'>>;

class TakenOver extends Error {}

/** A step locks its tree, so it is kept short enough for editors not to notice. */
export const STEP_NODES = 500;
export const STEP_BYTES = 2_000_000;

const MAX_STARTS = 5;
/** Under heavy traffic, how many times as long as a step has taken the job rests. */
const REST = 5;

/** Long work. MongoDB holds each job and its progress; BullMQ only says who runs it when. */
@Injectable()
export class JobRunner implements OnApplicationBootstrap {
  private readonly kinds = new Map<string, JobKind<unknown>>();
  private readonly queues = new Map<string | undefined, Queue<Job<null, void>>>();
  private dispatcher: Repeating | undefined;

  constructor(
    private readonly store: ContentStore,
    private readonly commands: TreeCommands,
    private readonly access: AccessModel,
    private readonly jobs: Jobs,
    private readonly redis: Redis,
    private readonly lifetime: Lifetime,
    private readonly logger: Logger,
  ) {}

  register<Params>(kind: JobKind<Params>): void {
    this.kinds.set(kind.name, kind);
  }

  onApplicationBootstrap(): void {
    for (const name of new Set([...this.kinds.values()].map(({ queue }) => queue))) {
      const queue = this.jobs.open<null>({
        name: name ?? 'content',
        work: ({ id }) => this.work(id ?? ''),
        jobs: { removeOnComplete: true, removeOnFail: true },
      });
      this.queues.set(name, queue);
    }
    this.dispatcher = this.lifetime.poll('Queueing jobs', 2000, () => this.dispatch());
  }

  /** With a session the job is part of that command, and `wake` should follow the commit. */
  async start(given: NewJob, tree: TreeDoc | null, session?: ClientSession): Promise<JobAnswer> {
    if (!session) {
      const step = nextStepOf(given.actor);
      const started = await inTransaction(this.store.database, (own) =>
        step(own, () => this.start(given, tree, own)),
      );
      this.wake();
      return started;
    }
    const job: JobDoc = {
      _id: uuid(),
      nodeId: null,
      ...given,
      actor: given.actor.name,
      by: given.actor.ref,
      tree: tree?._id ?? null,
      rootId: tree?.settings.rootId ?? null,
      output: [],
      traceparent: traceparent() ?? null,
      state: 'running',
      done: 0,
      total: null,
      cursor: null,
      report: {},
      revision: null,
      starts: 0,
      error: null,
    };
    await this.store.jobs.create([job], { session });

    return answerOf(job);
  }

  wake(): void {
    this.dispatcher?.wake();
  }

  /** Steps until one gets no further. */
  async untilIdle(job: JobDoc, work: (edit: TreeEdit) => Promise<Progress>): Promise<void> {
    let before: number;
    do {
      before = job.done;
      await this.step(job, work);
    } while (job.done > before);
  }

  /** One command, stored with the progress that it makes, so a killed job repeats nothing. */
  step(
    job: JobDoc,
    work: (edit: TreeEdit) => Promise<Progress>,
    tree = job.tree ?? '',
  ): Promise<void> {
    return this.paced(() => this.commit(job, work, tree));
  }

  /** Visitors come first, since what a step causes downstream competes with them too. */
  async paced(step: () => Promise<void>): Promise<void> {
    const { signal } = this.lifetime;
    signal.throwIfAborted();
    const start = performance.now();
    await step();
    const tookMs = performance.now() - start;
    if (await new Traffic(this.redis).isHeavy()) await pause(Math.min(REST * tookMs, 4000), signal);
  }

  /** For what a job has found out without changing a tree. */
  async note(job: JobDoc, found: Partial<JobDoc>): Promise<void> {
    await this.store.jobs.updateOne({ _id: job._id, state: 'running' }, found);
    Object.assign(job, found);
  }

  private async commit(
    job: JobDoc,
    work: (edit: TreeEdit) => Promise<Progress>,
    tree: string,
  ): Promise<void> {
    const actor = await this.access.resolve(job.by, job.actor);
    const { answer } = await this.commands.run(tree, actor, async (edit) => {
      edit.job = { id: job._id, kind: job.kind };
      const isOwn = tree === job.tree;
      if (isOwn && edit.rootId !== job.rootId)
        throw new NotFound(`The tree "${job.tree}" was deleted.`);
      const made = await work(edit);
      const progress = { ...made, revision: isOwn ? edit.tree.revision : job.revision, starts: 0 };
      const unchanged = { _id: job._id, state: 'running', done: job.done } as const;
      const result = await this.store.jobs.updateOne(unchanged, progress, {
        session: edit.session,
      });
      if (result.matchedCount === 0) throw new TakenOver();
      return progress;
    });
    Object.assign(job, answer);
  }

  /** Adding a job that is queued does nothing, so this also refills a Redis that was lost. */
  private async dispatch(): Promise<void> {
    const running = await this.store.jobs
      .find({ state: 'running' }, { kind: 1 })
      .sort('_id')
      .limit(1000)
      .lean();
    for (const { _id, kind } of running) {
      await this.queues.get(this.kinds.get(kind)?.queue)?.add('job', null, { jobId: _id });
    }
  }

  private async work(id: string): Promise<void> {
    const { jobs } = this.store;
    const running = { _id: id, state: 'running' } as const;
    const job = await jobs.findOneAndUpdate(running, { $inc: { starts: 1 } }).lean();
    const kind = job && this.kinds.get(job.kind);
    if (!job || !kind) return;
    try {
      if (job.starts >= MAX_STARTS)
        throw new Error(`It was cut short ${MAX_STARTS} times in a row`);
      await traced(`${job.kind} job`, job.traceparent ?? undefined, () => kind.run(job));
      await jobs.updateOne(running, { state: 'completed' });
    } catch (error) {
      if (isOutage(error) || error instanceof TakenOver || this.lifetime.signal.aborted) return;
      if (!(error instanceof Problem)) this.logger.error(`The job ${id} failed`, error);
      const problem =
        error instanceof Problem ? error : new Problem(500, 'job-failed', messageOf(error));
      await jobs.updateOne(running, { state: 'failed', error: problem.toJSON() });
    }
    await kind.cleanUp?.(job);
  }
}

export function answerOf(job: JobDoc): JobAnswer {
  const { _id: id, kind, tree, state, done, total, report, details, nodeId, output, error } = job;
  const revision =
    tree === null || job.revision === null
      ? null
      : formatRevision({ tree, revision: job.revision });
  return {
    id,
    kind,
    tree,
    state,
    progress: { done, total },
    report,
    details,
    nodeId,
    output,
    revision,
    error,
  };
}
