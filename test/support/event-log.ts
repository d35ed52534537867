import { CONTENT_TOPIC, TOPICS } from '#contracts';
import { type EventLog, KafkaLog, MongoLog } from '#messaging';
import { Logger, Mongo } from '#platform';
import type { Json } from './api.js';
import type { Platform } from './platform.js';

const options = {
  topics: TOPICS,
  partitions: 12,
  compactionLagMs: 0,
};

/** A running platform's event log, as another producer or consumer would reach it. */
export async function withLog<T>(
  platform: Pick<Platform, 'mode' | 'stack'>,
  use: (log: EventLog) => Promise<T>,
): Promise<T> {
  const { env } = platform.stack;
  const logger = new Logger('test', 'silent');
  if (platform.mode === 'cluster') {
    const log = new KafkaLog(env.KAFKA_BROKERS.split(','), options, logger);
    return use(log).finally(() => log.close());
  }
  const mongo = await Mongo.connect(env.MONGODB_URL);
  return use(new MongoLog(mongo.database('events'), options, logger)).finally(() => mongo.close());
}

export async function eventsOf(
  log: EventLog,
  tree: string,
  topic = CONTENT_TOPIC.name,
): Promise<Json[]> {
  const reader = log.openReader(topic, log.partitionOf(tree));
  const events = [];
  for await (const records of reader.catchUp()) {
    const ofTree = records.filter(({ value }) => value?.includes(`"tree":"${tree}"`));
    events.push(...ofTree.map(({ value }) => JSON.parse(value!)));
  }
  await reader.close();
  return events;
}

export function publishEvents(log: EventLog, events: Json[]) {
  const messages = events.map((event) => ({
    stream: event.data.tree,
    key: event.subject,
    value: JSON.stringify(event),
  }));
  return log.publish(CONTENT_TOPIC.name, messages);
}
