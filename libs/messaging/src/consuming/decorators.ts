import { Catch, type RpcExceptionFilter, UseFilters, applyDecorators } from '@nestjs/common';
import { EventPattern } from '@nestjs/microservices';
import { type Observable, throwError } from 'rxjs';
import type { Envelope, Topic } from '#contracts';

export interface Subscription<Event extends Envelope = Envelope> {
  topic: Topic<Event>;
  group: string;
  /** An editor waits for the projector and not for this consumer, which lets its batches grow. */
  givesWay?: boolean;
}

export interface EventBatch<Event> {
  partition: number;
  /** Empty if every record was parked. */
  events: Event[];
  nextOffset: number;
  /** Gives up on one of the events, which becomes a dead letter. */
  park(event: Event, reason: string): Promise<void>;
}

/** Nest would swap an error for a bland one, and the retry needs to say what went wrong. */
@Catch()
class KeepError implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

function handles(pattern: string, extras: object): MethodDecorator {
  const onPattern = EventPattern(pattern, extras) as MethodDecorator;
  return applyDecorators(onPattern, UseFilters(new KeepError()));
}

export function assignedPattern({ topic, group }: Subscription): string {
  return `${group}:${topic.name}:assigned`;
}

/** The method gets an `EventBatch`, at least once: if it throws, the batch comes again. */
export function Consumes(subscription: Subscription): MethodDecorator {
  const pattern = `${subscription.group}:${subscription.topic.name}`;
  return handles(pattern, { subscription });
}

/** The method gets an `Assignment` before the first batch and after each rebalance. */
export function WhenAssigned(subscription: Subscription): MethodDecorator {
  return handles(assignedPattern(subscription), {});
}
