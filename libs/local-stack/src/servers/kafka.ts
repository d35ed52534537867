import { randomBytes } from 'node:crypto';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent, remove, writePrivate } from '../system/files.js';
import { answers, LOOPBACK } from '../system/ports.js';
import type { Command } from '../system/tethered-process.js';
import { waitUntil } from '../system/wait.js';
import { kafkaProperties } from './kafka-properties.js';
import type { Preparation, Recipe } from './recipe.js';

const JVM_OPTIONS = [
  '-Xmx512m',
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  '-XX:-UsePerfData',
  '-Dorg.slf4j.simpleLogger.showDateTime=true',
  "-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSSZ",
  // For a full distribution, which logs through Log4j.
  '-Dlog4j2.level=INFO',
];

// Length, API 3 (metadata), version 4, correlation id, no client id, no topics, create none.
const METADATA_REQUEST = Buffer.from(
  ['0000000f', '0003', '0004', '00000001', 'ffff', '00000000', '00'].join(''),
  'hex',
);

export function kafkaRecipe(folder: string, jars: string, javaBinary: string): Recipe {
  const data = join(folder, 'data');
  const java = (...args: string[]): Command => ({
    file: javaBinary,
    args: [...JVM_OPTIONS, '-cp', join(jars, '*'), ...args],
  });

  /** Formats beside the real folder, so that an interruption leaves nothing half made. */
  async function format({ ports, run }: Preparation): Promise<void> {
    const draft = join(folder, 'data.new');
    const clusterId = randomBytes(16).toString('base64url');
    remove(draft);
    writePrivate(join(folder, 'server.properties'), kafkaProperties(ports, 'data.new'));
    await run(
      // Joined by "=", since an id may begin with a dash.
      java(
        'kafka.tools.StorageTool',
        'format',
        `--cluster-id=${clusterId}`,
        '-c',
        'server.properties',
      ),
      'Kafka could not format its storage',
    );
    renameSync(draft, data);
  }

  return {
    portCount: 2,

    async prepare(preparation) {
      if (!existsSync(data)) await format(preparation);
      writePrivate(join(folder, 'server.properties'), kafkaProperties(preparation.ports, 'data'));
      return java('kafka.Kafka', 'server.properties');
    },

    async whenReady([port], signal) {
      const meta = readIfPresent(join(data, 'meta.properties')) ?? '';
      const clusterId = /^cluster\.id=(.+)$/m.exec(meta)?.[1] ?? '';
      // The id shows that the broker is ours, and it lists its own address once it is in service.
      await waitUntil(() => answers(port, METADATA_REQUEST, [clusterId, LOOPBACK]), { signal });
    },

    address: ([port]) => `${LOOPBACK}:${port}`,
  };
}
