import { Injectable } from '@nestjs/common';
import { type CustomTransportStrategy, type MessageHandler, Server } from '@nestjs/microservices';
import { isObservable, lastValueFrom } from 'rxjs';
import {
  Config,
  FailureStreak,
  Health,
  Lifetime,
  Logger,
  messageOf,
  metrics,
  pause,
  tracedBatch,
  untilItWorks,
} from '#platform';
import type { Envelope } from '#contracts';
import { EventLog, type LogRecord } from '../event-log.js';
import { decode } from '../events.js';
import { DeadLetters } from './dead-letters.js';
import { type EventBatch, type Subscription, assignedPattern } from './decorators.js';
import { Progress } from './progress.js';

const GIVING_WAY = { ms: 100, belowRecords: 50 };

/** The Nest transport: it hands batches from either kind of log to the `@Consumes` handlers. */
@Injectable()
export class EventServer extends Server implements CustomTransportStrategy {
  constructor(
    private readonly log: EventLog,
    private readonly deadLetters: DeadLetters,
    private readonly config: Config,
    private readonly health: Health,
    private readonly lifetime: Lifetime,
    private readonly ownLogger: Logger,
  ) {
    super();
  }

  listen(started: () => void): void {
    for (const handler of this.messageHandlers.values()) {
      const subscription = handler.extras?.subscription as Subscription | undefined;
      if (subscription) this.subscribe(subscription, (batch) => call(handler, batch));
    }
    started();
  }

  /** The consumers end with the process's lifetime, after the last request. */
  close(): void {}

  on(): never {
    throw new Error('This transport emits no events of its own.');
  }

  unwrap<Log>(): Log {
    return this.log as Log;
  }

  /** For a consumer that is only known at run time. Others are marked `@Consumes`. */
  subscribe<Event extends Envelope>(
    subscription: Subscription<Event>,
    handle: (batch: EventBatch<Event>) => Promise<void>,
  ): void {
    const { topic, group, givesWay } = subscription;
    const name = `${group} consumer of ${topic.name}`;
    const { signal } = this.lifetime;
    const progress = new Progress(this.config.env.COPPICE_STALL_SECONDS * 1000);
    this.health.add(name, () => progress.check());
    metrics.lag.watch({ consumer: `${group}/${topic.name}` }, async () =>
      progress.lagBehind(await this.log.endOffsets(topic.name)),
    );

    const onBatch = (partition: number, records: LogRecord[]): Promise<void> =>
      progress.during(partition, async () => {
        void this.lifetime.activity.stir();
        if (givesWay && records.length < GIVING_WAY.belowRecords)
          await pause(GIVING_WAY.ms, signal);
        const { events, malformed, records: sources } = decode(this.log, topic, partition, records);
        const park = (event: Event, reason: string): Promise<void> => {
          const failed = sources
            .filter((_, n) => events[n] === event)
            .map((record) => ({ record, reason }));
          return this.deadLetters.park(subscription, partition, failed);
        };
        const nextOffset = (records.at(-1)?.offset ?? -1) + 1;
        const batch = { partition, events, nextOffset, park };
        const attempt = async (): Promise<void> => {
          await this.deadLetters.park(subscription, partition, malformed);
          malformed.length = 0;
          await tracedBatch(name, events, () => handle(batch));
          if (progress.positions.has(partition)) progress.positions.set(partition, nextOffset);
        };
        const failures = new FailureStreak();
        await untilItWorks(attempt, signal, (error) => {
          if (failures.isWorthTelling())
            this.ownLogger.warn(`The ${name} is retrying: ${messageOf(error)}`, error);
        });
      });

    const assigned = this.getHandlerByPattern(assignedPattern(subscription));
    this.lifetime.spawn(`The ${name}`, () =>
      this.log.consume(
        {
          topic: topic.name,
          group: `coppice-${group}`,
          onAssigned: async (assignment) => {
            progress.positions = new Map(assignment);
            if (assigned) await call(assigned, assignment);
          },
          onBatch,
          onContact: () => progress.contact(),
        },
        signal,
      ),
    );
  }
}

async function call(handler: MessageHandler, payload: unknown): Promise<void> {
  const outcome: unknown = await handler(payload);
  if (isObservable(outcome)) await lastValueFrom(outcome, { defaultValue: undefined });
}
