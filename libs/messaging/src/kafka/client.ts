import { createRequire } from 'node:module';
import kafkajs, { type Kafka, type KafkaMessage } from 'kafkajs';
import type { Logger } from '#platform';
import type { LogRecord } from '../event-log.js';
import type { KafkaSecurity } from './security.js';

interface RequestQueue {
  pending: unknown[];
  throttledUntil: number;
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

// KafkaJS re-arms a 1 ms timer for ever on each connection, which keeps an idle process busy.
const { prototype: queue } = createRequire(import.meta.url)('kafkajs/src/network/requestQueue') as {
  prototype: RequestQueue;
};
const scheduleCheck = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0 || this.throttledUntil > Date.now()) scheduleCheck.call(this);
};

export function kafkaClient(brokers: string[], logger: Logger, security: KafkaSecurity): Kafka {
  return new kafkajs.Kafka({
    ...security,
    clientId: 'coppice',
    brokers,
    connectionTimeout: 3000,
    // Few and short: our own loops retry without end, and say so.
    retry: { retries: 5, initialRetryTime: 50, maxRetryTime: 1000 },
    logLevel: kafkajs.logLevel.WARN,
    // It calls every passing refusal an error. What does not pass reaches us as an exception.
    logCreator:
      () =>
      ({ log }) =>
        logger.debug(`KafkaJS: ${log.message}`, log.error),
  });
}

export function toRecord({ offset, key, value }: KafkaMessage): LogRecord {
  return { offset: Number(offset), key: key?.toString() ?? null, value: value?.toString() ?? null };
}
