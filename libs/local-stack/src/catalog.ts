import type { ServerName } from './types.js';

interface CatalogEntry {
  label: string;
  /** Holds the address of a server that runs elsewhere. */
  variable: string;
  /** Names an installation to run. */
  setting: string;
  /** What an installation puts on PATH. */
  commands: string[];
}

export const catalog: Record<ServerName, CatalogEntry> = {
  mongodb: {
    label: 'MongoDB',
    variable: 'MONGODB_URL',
    setting: 'COPPICE_MONGOD',
    commands: ['mongod'],
  },
  redis: {
    label: 'Redis',
    variable: 'REDIS_URL',
    setting: 'COPPICE_REDIS_SERVER',
    commands: ['redis-server', 'valkey-server'],
  },
  kafka: {
    label: 'Kafka',
    variable: 'KAFKA_BROKERS',
    setting: 'COPPICE_KAFKA_HOME',
    commands: ['kafka-server-start.sh', 'kafka-server-start'],
  },
};
