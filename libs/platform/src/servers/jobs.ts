import { Injectable, Module } from '@nestjs/common';
import { type Job, type JobsOptions, Queue, Worker, type WorkerOptions } from 'bullmq';
import { Redis } from 'ioredis';
import { Config } from '../config.js';
import { Lifetime } from '../lifetime.js';
import { Logger } from '../logger.js';
import { messageOf } from '../retry.js';
import { redisClient } from './redis-client.js';
import { RedisModule } from './redis.js';

export interface QueueSetup<Data, Result> {
  name: string;
  work(job: Job<Data, Result>): Promise<Result>;
  jobs: JobsOptions;
  worker?: Pick<WorkerOptions, 'concurrency' | 'settings'>;
}

/** BullMQ queues that are worked in this process and end with it. */
@Injectable()
export class Jobs {
  constructor(
    private readonly redis: Redis,
    private readonly lifetime: Lifetime,
    private readonly logger: Logger,
    private readonly config: Config,
  ) {}

  open<Data, Result = void>(setup: QueueSetup<Data, Result>): Queue<Job<Data, Result>> {
    const prefix = `coppice:jobs:{${setup.name}}`;
    const queue = new Queue<Job<Data, Result>>(setup.name, {
      connection: this.redis,
      prefix,
      defaultJobOptions: setup.jobs,
      streams: { events: { maxLen: 100 } },
      skipVersionCheck: true,
      skipWaitingForReady: true,
    });
    const patient = redisClient(this.config, this.config.require('REDIS_URL'), true);
    const work = (job: Job<Data, Result>): Promise<Result> => {
      void this.lifetime.activity.stir();
      return setup.work(job);
    };
    const worker = new Worker<Data, Result>(setup.name, work, {
      ...setup.worker,
      connection: patient,
      prefix,
      // The job of a killed process is taken up again within seconds, however often that happens.
      lockDuration: 6000,
      stalledInterval: 3000,
      maxStalledCount: 1_000_000,
      runRetryDelay: 500,
      // In seconds. A new job ends this wait at once.
      drainDelay: this.config.embedded ? 30 : 5,
    });
    // Embedded, only the process before this one can have left a job behind.
    if (this.config.embedded)
      setTimeout(() => (worker.opts.stalledInterval = 30_000), 20_000).unref();
    const note = (error: unknown): void =>
      this.logger.debug(`The ${setup.name} queue: ${messageOf(error)}`);
    queue.on('error', note);
    worker.on('error', note);
    patient.on('error', note);
    this.lifetime.onEnd(async () => {
      await worker.close(true).finally(() => patient.disconnect());
      await queue.close();
    });
    return queue;
  }
}

@Module({ imports: [RedisModule], providers: [Jobs], exports: [Jobs] })
export class JobsModule {}
