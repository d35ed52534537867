import { Injectable } from '@nestjs/common';
import {
  DEAD_LETTER_TOPIC,
  type DeadLetterAnswer,
  MESSAGE_PARKED,
  NotFound,
  type ParkedMessage,
  Problem,
} from '#contracts';
import { Logger } from '#platform';
import { EventLog } from '../event-log.js';
import { type Decoded, decode, newEnvelope, toMessage } from '../events.js';
import type { Subscription } from './decorators.js';

/** Above this a dead letter would itself be refused, and would block its partition. */
const MAX_VALUE_BYTES = 12_000_000;

/** Keeps the messages that can never apply, each with its reason. */
@Injectable()
export class DeadLetters {
  private counted: { ends: string; count: number } | undefined;
  constructor(
    private readonly log: EventLog,
    private readonly logger: Logger,
  ) {}

  async park(
    { topic, group }: Subscription,
    partition: number,
    malformed: Decoded<unknown>['malformed'],
  ): Promise<void> {
    for (const { record, reason } of malformed) {
      const id = `${group}-${topic.name}-${partition}-${record.offset}`;
      const fits = Buffer.byteLength(JSON.stringify(record)) <= MAX_VALUE_BYTES;
      const kept = fits ? record : { offset: record.offset, key: null, value: null };
      await this.store(id, {
        ...kept,
        topic: topic.name,
        group,
        partition,
        reason,
        replayedAt: null,
      });
      this.logger.warn(`Parked the message ${id}: ${reason}`);
    }
  }

  async list(): Promise<DeadLetterAnswer[]> {
    const partition = this.log.partitionOf('dead-letters');
    const reader = this.log.openReader(DEAD_LETTER_TOPIC.name, partition);
    const waiting = new Map<string, DeadLetterAnswer>();
    try {
      for await (const records of reader.catchUp()) {
        for (const event of decode(this.log, DEAD_LETTER_TOPIC, partition, records).events) {
          if (event.data.replayedAt) waiting.delete(event.subject);
          else waiting.set(event.subject, { id: event.subject, ...event.data });
        }
      }
    } finally {
      await reader.close();
    }
    return [...waiting.values()];
  }

  /** Reads the topic only if it has grown. */
  async count(): Promise<number> {
    const ends = (await this.log.endOffsets(DEAD_LETTER_TOPIC.name)).join();
    if (this.counted?.ends !== ends) this.counted = { ends, count: (await this.list()).length };
    return this.counted.count;
  }

  /** Sends a message again, for a consumer that has since learnt to read it. */
  async replay(id: string): Promise<void> {
    const letter = await this.find(id);
    if (letter.value === null) {
      throw new Problem(409, 'nothing-to-replay', 'This dead letter holds no message.');
    }
    // Under its old key, compaction would let it replace a newer event of the same entity.
    const { partition, value } = letter;
    await this.log.publish(letter.topic, [{ stream: partition, key: `replay:${id}`, value }]);
    await this.close(letter);
  }

  async discard(id: string): Promise<void> {
    await this.close(await this.find(id));
  }

  private async find(id: string): Promise<DeadLetterAnswer> {
    const letter = (await this.list()).find((candidate) => candidate.id === id);
    if (!letter) throw new NotFound(`There is no dead letter "${id}".`);
    return letter;
  }

  private close(letter: DeadLetterAnswer): Promise<void> {
    return this.store(letter.id, { ...letter, replayedAt: new Date().toISOString() });
  }

  private store(id: string, data: ParkedMessage): Promise<void> {
    const event = { ...newEnvelope(data.group, id), type: MESSAGE_PARKED, data } as const;
    return this.log.publish(DEAD_LETTER_TOPIC.name, [toMessage(DEAD_LETTER_TOPIC, event)]);
  }
}
