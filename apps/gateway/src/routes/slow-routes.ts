import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { Problem, Unavailable } from '#contracts';
import { type Content, Delivery, type Visit, json } from '#delivery';
import { Jobs, Logger, PROBLEM_JSON, isOutage, messageOf } from '#platform';
import type { Matched } from './match.js';

interface Work {
  key: string;
  tree: string;
  host: string;
  path: string;
  seconds: number;
}

interface Kept extends Omit<Content, 'body'> {
  /** Of each tree that was read. */
  marks: [tree: string, mark: string][];
}

export const JOB_MS = 600_000;
const FAILURE_SECONDS = 30;
/** Long enough for a browser to come back for it. */
const LEAST_SECONDS = 3;
const MAX_WAITING = 200;

/** Makes the answer of a slow route in the background, as anyone would see it, and keeps it in Redis. */
@Injectable()
export class SlowRoutes {
  private queue: Queue<Job<Work, void>> | undefined;

  constructor(
    private readonly delivery: Delivery,
    private readonly redis: Redis,
    private readonly jobs: Jobs,
    private readonly logger: Logger,
  ) {}

  start(make: (visit: Visit) => Promise<Content>): void {
    this.queue = this.jobs.open<Work>({
      name: 'routes',
      work: ({ data }) => this.work(data, make),
      jobs: { removeOnComplete: true, removeOnFail: true },
      worker: { concurrency: 4 },
    });
  }

  async answer(visit: Visit, { name, locale, params, route }: Matched): Promise<Content> {
    const { tree, origin, request } = visit;
    const path = (request.url ?? '').replace(/\?.*/s, '');
    const id = createHash('sha256')
      .update(JSON.stringify([tree, origin.host, name, locale, params]))
      .digest('hex');
    const key = `coppice:v1:routes:{${id}}`;
    visit.isPrivate = true;

    const [head, body] = await this.redis.hmgetBuffer(key, 'head', 'body');
    const { marks, ...kept } = JSON.parse(head?.toString() ?? '{}') as Partial<Kept>;
    if (marks && body && (await this.delivery.areCurrent(marks)))
      return { ...(kept as Content), body };

    const progress = (status: number, state: string): Content => ({
      ...json({ state }),
      status,
      headers: { 'retry-after': '1', refresh: '2' },
    });
    if (await this.queue?.getJob(id)) return progress(202, 'running');
    if (((await this.queue?.getWaitingCount()) ?? 0) >= MAX_WAITING)
      throw new Unavailable('Too many jobs are waiting. Try again shortly.');
    // The job may have ended since its answer was looked for.
    const now = await this.redis.hgetBuffer(key, 'head');
    if (now && !head?.equals(now)) return progress(202, 'running');
    await this.queue?.add(
      name,
      {
        key,
        tree,
        host: origin.host,
        path: `${path}?_locale=${locale}`,
        seconds: route.job?.seconds ?? 1,
      },
      { jobId: id },
    );
    return progress(201, 'started');
  }

  private async work(
    { key, tree, host, path, seconds }: Work,
    make: (visit: Visit) => Promise<Content>,
  ): Promise<void> {
    const keep = async (
      { body, ...head }: Content,
      marks: Kept['marks'],
      lasts: number,
    ): Promise<void> => {
      await this.redis
        .multi()
        .hset(key, { head: JSON.stringify({ ...head, marks }), body })
        .expire(key, Math.max(LEAST_SECONDS, lasts))
        .exec();
    };
    await this.delivery.alone(tree, host, path, async (visit) => {
      try {
        await keep(
          await make(visit),
          visit.marks(),
          Math.min(seconds, visit.expiresInSeconds ?? seconds),
        );
      } catch (error) {
        if (isOutage(error)) throw error;
        const isTold = error instanceof Problem && error.status < 500;
        if (!(error instanceof Problem))
          this.logger.warn(`The job of ${path} has failed: ${messageOf(error)}`);
        const problem = isTold
          ? error
          : new Problem(
              500,
              'job-failed',
              error instanceof Problem
                ? error.message
                : 'The job has failed; the log has the cause.',
            );
        await keep(
          { ...json(problem), status: problem.status, type: PROBLEM_JSON },
          visit.marks(),
          FAILURE_SECONDS,
        );
      }
    });
  }
}
