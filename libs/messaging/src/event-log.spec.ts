import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Kafka, logLevel } from 'kafkajs';
import { type LocalStack, startStack } from '#local-stack';
import { Lifetime, Logger, Mongo, inTransaction } from '#platform';
import { eventually } from '../../../test/support/api.js';
import { type EventLog, KafkaLog, type LogRecord, MongoLog, Outbox } from './index.js';

const logger = new Logger('test', 'silent');
const dataDir = mkdtempSync(join(tmpdir(), 'coppice-log-'));
let stack: LocalStack;
let mongo: Mongo;

beforeAll(async () => {
  stack = await startStack({ dataDir, servers: ['mongodb', 'kafka'], env: {} });
  mongo = await Mongo.connect(stack.env.MONGODB_URL);
}, 300_000);

afterAll(async () => {
  await mongo?.close();
  await stack?.stop();
  rmSync(dataDir, { recursive: true });
});

const transports = {
  mongodb: {
    open: (options) => new MongoLog(mongo.database(options.topics[0].name), options, logger),
    compact: (log) => log.compact(new AbortController().signal),
  },
  kafka: {
    open: (options) => new KafkaLog([stack.env.KAFKA_BROKERS], options, logger),
    /** Kafka compacts only segments that it has closed, and closes one on a write. */
    async compact(log, topic) {
      const admin = new Kafka({
        brokers: [stack.env.KAFKA_BROKERS],
        logLevel: logLevel.NOTHING,
      }).admin();
      await admin.connect();
      const resource = { type: 2, name: topic };
      const [{ configEntries }] = (
        await admin.describeConfigs({ includeSynonyms: false, resources: [resource] })
      ).resources;
      const policy = configEntries.find(
        ({ configName }) => configName === 'cleanup.policy',
      )!.configValue;
      const settings = {
        'cleanup.policy': policy,
        'segment.ms': '50',
        'min.cleanable.dirty.ratio': '0',
      };
      const entries = Object.entries(settings).map(([name, value]) => ({ name, value }));
      await admin.alterConfigs({
        validateOnly: false,
        resources: [{ ...resource, configEntries: entries }],
      });
      await admin.disconnect();
      await log.publish(topic, [{ stream: 'a', key: 'filler', value: 'filler' }]);
    },
  },
};

const messages = (stream: string, from: number, to: number) =>
  Array.from({ length: to - from }, (_, n) => ({
    stream,
    key: `${stream}${from + n}`,
    value: `${stream}${from + n}`,
  }));
const values = (list: { value: string | null }[]) => list.map(({ value }) => value);

describe.each(Object.entries(transports))('the event log on %s', (_, transport) => {
  let topic: string;
  let log: EventLog;
  let lifetime: Lifetime;

  const open = (partitions = 4) => {
    const opened = transport.open({
      topics: [{ name: topic, compacted: true }],
      partitions,
      compactionLagMs: 0,
    });
    if (opened instanceof KafkaLog) lifetime.onEnd(() => opened.close());
    return opened;
  };

  function consume(group: string, onBatch: (records: LogRecord[]) => void = () => undefined) {
    const ending = new AbortController();
    const seen = { batches: [] as LogRecord[][], assignments: [] as Map<number, number>[] };
    const consumer = {
      topic,
      group: `${topic}-${group}`,
      onContact: () => undefined,
      onAssigned: async (assignment) => void seen.assignments.push(assignment),
      onBatch: async (_, records) => {
        onBatch(records);
        seen.batches.push(records);
      },
    };
    const running = log.consume(consumer, ending.signal);
    const stop = () => (ending.abort(), running);
    lifetime.onEnd(stop);
    return { ...seen, stop, values: () => values(seen.batches.flat()) };
  }

  async function replay(stream: string) {
    const reader = log.openReader(topic, log.partitionOf(stream));
    const records: LogRecord[] = [];
    for await (const batch of reader.catchUp()) records.push(...batch);
    await reader.close();
    return records;
  }

  beforeEach(async () => {
    topic = `topic-${randomUUID().slice(0, 8)}`;
    lifetime = new Lifetime(logger);
    log = open();
    await eventually(async () => (await log.prepare(), log.endOffsets(topic)));
  });
  afterEach(() => lifetime.end());

  it('gives every group each stream in order, in batches', async () => {
    await log.publish(topic, [...messages('a', 0, 1200), ...messages('b', 0, 5)]);
    const groups = [consume('one'), consume('two')];
    for (let n = 5; n < 25; n++) await log.publish(topic, messages('b', n, n + 1));

    for (const group of groups) {
      await eventually(() => expect(group.values()).toHaveLength(1225));
      expect(group.values().filter((value) => value![0] === 'a')).toEqual(
        values(messages('a', 0, 1200)),
      );
      expect(group.values().filter((value) => value![0] === 'b')).toEqual(
        values(messages('b', 0, 25)),
      );
      expect(Math.max(...group.batches.map(({ length }) => length))).toBe(500);
    }
  });

  it('goes on where the group stopped, and hears of other producers', async () => {
    await log.publish(topic, messages('a', 0, 3));
    const first = consume('group');
    await eventually(() => expect(first.values()).toHaveLength(3));
    await first.stop();

    const second = consume('group');
    await eventually(() => expect(second.assignments[0].get(log.partitionOf('a'))).toBe(3));
    await open().publish(topic, messages('a', 3, 4));
    await log.publish(topic, messages('a', 4, 5));
    await eventually(() => expect(second.values()).toEqual(['a3', 'a4']));
  });

  it('gives a batch again until it is taken', async () => {
    let refusals = 2;
    const group = consume('group', () => {
      if (refusals-- > 0) throw new Error('Not now');
    });
    await log.publish(topic, messages('a', 0, 2));
    await log.publish(topic, messages('a', 2, 3));
    await eventually(() => expect(group.values()).toEqual(['a0', 'a1', 'a2']));
  });

  it('replays a partition, and goes on with what comes later', async () => {
    const reader = log.openReader(topic, log.partitionOf('a'));
    const more = async () => {
      const records = [];
      for await (const batch of reader.catchUp()) records.push(...batch);
      return values(records);
    };
    expect(await more()).toEqual([]);
    await log.publish(topic, messages('a', 0, 2));
    expect(await more()).toEqual(['a0', 'a1']);
    await log.publish(topic, messages('a', 2, 3));
    expect([await more(), await more()]).toEqual([['a2'], []]);
    expect((await log.endOffsets(topic))[log.partitionOf('a')]).toBe(3);
    await reader.close();
  });

  it('keeps the last record of each key when it compacts', async () => {
    const written = ['x1', 'y1', 'x2', 'z1', 'x3'].map((value) => ({
      stream: 'a',
      key: value[0],
      value,
    }));
    await log.publish(topic, written);
    await eventually(async () => {
      await transport.compact(log, topic);
      const kept = (await replay('a')).filter(({ key }) => key !== 'filler');
      expect(kept.map(({ offset, value }) => `${offset} ${value}`)).toEqual([
        '1 y1',
        '3 z1',
        '4 x3',
      ]);
    });
  });

  it('carries a message of several megabytes', async () => {
    const value = 'ä'.repeat(3_000_000);
    const group = consume('group');
    await log.publish(topic, [{ stream: 'a', key: 'large', value }]);
    await eventually(() => expect(group.values()[0] === value).toBe(true));
  });

  it('refuses another number of partitions', async () => {
    await expect(open(5).prepare()).rejects.toThrow(
      'has 4 partitions, and COPPICE_PARTITIONS is 5',
    );
  });

  it('gets what two processes commit to an outbox, in order, and nothing that is rolled back', async () => {
    const database = mongo.database(`owner-${topic}`);
    await Outbox.create(database);
    const processes = [0, 1].map(() => ({
      outbox: new Outbox(database, log),
      own: new Lifetime(logger),
    }));
    for (const { outbox, own } of processes) {
      outbox.start(own);
      lifetime.onEnd(() => own.end());
    }
    const commit = async (by: number, n: number) => {
      const add = (session) => processes[by].outbox.add(session, topic, n, messages('a', n, n + 1));
      (await inTransaction(database, add))();
    };
    const group = consume('group');
    // Delivery is at least once: a relay that takes over sends again what was not yet cleared.
    const firsts = () => [...new Set(group.values())];

    await expect(
      inTransaction(database, async (session) => {
        await processes[0].outbox.add(session, topic, 0, messages('never', 0, 1));
        throw new Error('Refused');
      }),
    ).rejects.toThrow('Refused');
    for (let n = 0; n < 30; n++) await commit(n % 3 ? 0 : 1, n);
    await eventually(() => expect(firsts()).toHaveLength(30));
    await processes[0].own.end();
    for (let n = 30; n < 40; n++) await commit(1, n);

    await eventually(() => expect(firsts()).toEqual(values(messages('a', 0, 40))));
    await eventually(async () =>
      expect(await database.collection('outbox').countDocuments()).toBe(0),
    );
    expect(group.values().at(-1)).toBe('a39');
  });
});
