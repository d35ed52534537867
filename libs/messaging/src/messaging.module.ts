import { Module } from '@nestjs/common';
import { TOPICS } from '#contracts';
import { Config, Lifetime, Logger, Mongo } from '#platform';
import { DeadLetters } from './consuming/dead-letters.js';
import { EventServer } from './consuming/event-server.js';
import { EventLog, type LogOptions } from './event-log.js';
import { KafkaLog } from './kafka/kafka-log.js';
import { kafkaSecurity } from './kafka/security.js';
import { MongoLog } from './mongo/mongo-log.js';

async function openLog(config: Config, lifetime: Lifetime, logger: Logger): Promise<EventLog> {
  const options: LogOptions = {
    topics: TOPICS,
    partitions: config.env.COPPICE_PARTITIONS,
    compactionLagMs: 3600_000,
  };
  if (!config.embedded) {
    const log = new KafkaLog(
      config.require('KAFKA_BROKERS').split(/\s*,\s*/),
      options,
      logger,
      kafkaSecurity(config),
    );
    lifetime.onEnd(() => log.close());
    // Writes are taken while Kafka is down, so the start does not wait for it.
    lifetime.repeat('Creating the topics', 3600_000, () => log.prepare());
    return log;
  }
  const mongo = await Mongo.connect(config.require('MONGODB_URL'));
  lifetime.onEnd(() => mongo.close());
  const log = new MongoLog(mongo.database('events'), options, logger, lifetime.activity);
  await log.prepare();
  lifetime.repeat('Compacting the event log', 600_000, () => log.compact(lifetime.signal));
  return log;
}

@Module({
  providers: [
    { provide: EventLog, useFactory: openLog, inject: [Config, Lifetime, Logger] },
    DeadLetters,
    EventServer,
  ],
  exports: [EventLog, DeadLetters, EventServer],
})
export class MessagingModule {}
