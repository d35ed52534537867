import { randomUUID } from 'node:crypto';
import type { z } from 'zod';
import { type Envelope, type Topic, fieldErrors } from '#contracts';
import { messageOf, traceparent } from '#platform';
import type { EventLog, LogRecord, Message } from './event-log.js';

export function newEnvelope(service: string, subject: string): Envelope {
  return {
    specversion: '1.0',
    id: randomUUID(),
    source: `/coppice/${service}`,
    subject,
    time: new Date().toISOString(),
    traceparent: traceparent(),
  };
}

export function toMessage<Event extends Envelope>(topic: Topic<Event>, event: Event): Message {
  return { stream: topic.streamOf(event), key: event.subject, value: JSON.stringify(event) };
}

export interface Decoded<Event> {
  events: Event[];
  /** The record of each event. */
  records: LogRecord[];
  malformed: { record: LogRecord; reason: string }[];
}

/** In one process every consumer is handed the same records, and none changes their events. */
const parsed = new WeakMap<LogRecord, unknown>();

/** Tells a partition's events from the records that can never apply. */
export function decode<Event extends Envelope>(
  log: EventLog,
  topic: Topic<Event>,
  partition: number,
  records: readonly LogRecord[],
): Decoded<Event> {
  const decoded: Decoded<Event> = { events: [], records: [], malformed: [] };
  let checkedStream: string | undefined;
  for (const record of records) {
    try {
      const result = (parsed.get(record) ??
        topic.schema.safeParse(JSON.parse(record.value ?? 'null'))) as z.ZodSafeParseResult<Event>;
      parsed.set(record, result);
      if (!result.success) {
        const errors = fieldErrors(result.error.issues, 'event').slice(0, 5);
        throw new Error(errors.map(({ path, message }) => `${path}: ${message}`).join('; '));
      }
      const stream = topic.streamOf(result.data);
      if (stream !== checkedStream && log.partitionOf(stream) !== partition) {
        throw new Error(`Events of "${stream}" belong in partition ${log.partitionOf(stream)}`);
      }
      checkedStream = stream;
      decoded.events.push(result.data);
      decoded.records.push(record);
    } catch (error) {
      decoded.malformed.push({ record, reason: messageOf(error) });
    }
  }
  return decoded;
}
