import type { Admin, ITopicConfig } from 'kafkajs';
import { ConfigError } from '#platform';
import { type LogOptions, RETENTION_MS, type TopicSetup } from '../event-log.js';

export const MAX_MESSAGE_BYTES = 16_000_000;

export async function createTopics(admin: Admin, options: LogOptions): Promise<void> {
  const existing = await admin.listTopics();
  const missing = options.topics.filter(({ name }) => !existing.includes(name));
  if (missing.length > 0) {
    const replicas = Math.min(3, (await admin.describeCluster()).brokers.length);
    await admin.createTopics({
      topics: missing.map((topic) => describe(topic, options, replicas)),
    });
  }

  const { topics } = await admin.fetchTopicMetadata({ topics: options.topics.map((t) => t.name) });
  for (const { name, partitions } of topics) {
    if (partitions.length === options.partitions) continue;
    throw new ConfigError(
      `The topic ${name} has ${partitions.length} partitions, and COPPICE_PARTITIONS is ` +
        `${options.partitions}. They must agree, or a tree's events would lose their order.`,
    );
  }
}

function describe(topic: TopicSetup, options: LogOptions, replicas: number): ITopicConfig {
  const settings = {
    'max.message.bytes': MAX_MESSAGE_BYTES,
    'min.insync.replicas': replicas > 2 ? 2 : 1,
    ...(topic.compacted
      ? { 'cleanup.policy': 'compact', 'min.compaction.lag.ms': options.compactionLagMs }
      : { 'cleanup.policy': 'delete', 'retention.ms': RETENTION_MS }),
  };
  return {
    topic: topic.name,
    numPartitions: options.partitions,
    replicationFactor: replicas,
    configEntries: Object.entries(settings).map(([name, value]) => ({ name, value: `${value}` })),
  };
}
