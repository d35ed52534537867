import { readFileSync } from 'node:fs';
import type { KafkaConfig, SASLOptions } from 'kafkajs';
import { type Config, ConfigError, messageOf } from '#platform';

export type KafkaSecurity = Pick<KafkaConfig, 'ssl' | 'sasl'>;

const FILES = {
  ca: 'KAFKA_TLS_CA_FILE',
  cert: 'KAFKA_TLS_CERT_FILE',
  key: 'KAFKA_TLS_KEY_FILE',
} as const;

export function kafkaSecurity(config: Config): KafkaSecurity {
  const { env } = config;
  const files = Object.entries(FILES).flatMap(([option, setting]): [string, Buffer][] => {
    try {
      return env[setting] === undefined ? [] : [[option, readFileSync(env[setting])]];
    } catch (error) {
      throw new ConfigError(`${setting} cannot be read: ${messageOf(error)}`);
    }
  });
  if (env.KAFKA_TLS_CERT_FILE) config.require('KAFKA_TLS_KEY_FILE');
  const hasLogin = env.KAFKA_SASL_MECHANISM ?? env.KAFKA_SASL_USERNAME ?? env.KAFKA_SASL_PASSWORD;
  const sasl = hasLogin && {
    mechanism: config.require('KAFKA_SASL_MECHANISM'),
    username: config.require('KAFKA_SASL_USERNAME'),
    password: config.require('KAFKA_SASL_PASSWORD'),
  };
  return {
    ssl: files.length > 0 ? Object.fromEntries(files) : env.KAFKA_TLS,
    ...(sasl && { sasl: sasl as SASLOptions }),
  };
}
