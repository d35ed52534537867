import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { kafkaProperties } from '../../libs/local-stack/src/servers/kafka-properties.js';
import { freePort } from '../../libs/local-stack/src/system/ports.js';
import { installed, withRedis } from '../../libs/local-stack/test/harness.js';
import { eventually } from './api.js';
import { scratchFolder } from './platform.js';

/** Real servers in the arrangements of production, which `coppice cluster` does not start. */
export class Servers {
  private readonly folder = scratchFolder();
  private readonly children: ChildProcess[] = [];

  /** Gives its REDIS_URL. */
  async redisCluster(): Promise<string> {
    const nodes = [];
    for (const slots of [
      [0, 5460],
      [5461, 10_922],
      [10_923, 16_383],
    ]) {
      const bus = await freePort();
      const node = await this.redis(
        `cluster-enabled yes\ncluster-port ${bus}\ncluster-config-file nodes-${bus}`,
      );
      await node.call('cluster', 'addslotsrange', ...slots);
      await node.call('cluster', 'set-config-epoch', nodes.length + 1);
      for (const other of nodes) await other.call('cluster', 'meet', '127.0.0.1', node.port, bus);
      nodes.push(node);
    }
    for (const { call } of nodes)
      await until(() => call('cluster', 'info'), /cluster_state:ok[^]*cluster_size:3/);
    return `redis+cluster://${nodes.map(({ port }) => `127.0.0.1:${port}`)}`;
  }

  /** A master with a replica, and a sentinel that watches them. */
  async redisSentinel(password: string) {
    const common = `requirepass ${password}\nmasterauth ${password}\nrepl-diskless-sync-delay 0`;
    const master = await this.redis(common, password);
    const replica = await this.redis(`${common}\nreplicaof 127.0.0.1 ${master.port}`, password);
    await until(() => replica.call('info', 'replication'), /master_link_status:up/);
    const watch = [
      `monitor coppice 127.0.0.1 ${master.port} 1`,
      `auth-pass coppice ${password}`,
      'down-after-milliseconds coppice 3000',
      'failover-timeout coppice 5000',
    ];
    const sentinel = await this.redis(
      watch.map((line) => `sentinel ${line}`).join('\n'),
      '',
      '--sentinel',
    );
    return {
      url: `redis+sentinel://:${password}@127.0.0.1:${sentinel.port}/coppice`,
      killMaster: () => master.child.kill('SIGKILL'),
    };
  }

  /** A broker that takes nothing but SCRAM over TLS. Gives the settings for it. */
  async securedKafka(password: string) {
    const run = (file: string, ...args: string[]) =>
      promisify(execFile)(file, args, { cwd: this.folder });
    const store = ['-keystore', 'kafka.p12', '-storepass', password, '-alias', 'kafka'];
    await run(
      'keytool',
      '-genkeypair',
      ...store,
      '-keyalg',
      'EC',
      '-dname',
      'CN=kafka',
      '-ext',
      'san=ip:127.0.0.1',
    );
    await run('keytool', '-exportcert', ...store, '-rfc', '-file', 'ca.pem');

    const secured = `127.0.0.1:${await freePort()}`;
    const plain = kafkaProperties([await freePort(), await freePort()], 'kafka');
    writeFileSync(
      join(this.folder, 'kafka.properties'),
      `${plain.replaceAll('listeners=', `listeners=SASL_SSL://${secured},`)}
       listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL
       ssl.keystore.location=kafka.p12
       ssl.keystore.password=${password}
       sasl.enabled.mechanisms=SCRAM-SHA-512
       listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;`,
    );
    const java = [
      '-Xmx512m',
      '-XX:TieredStopAtLevel=1',
      '-XX:+UseSerialGC',
      '-cp',
      join(await installed('kafka'), '*'),
    ];
    const user = `SCRAM-SHA-512=[name=coppice,password=${password}]`;
    await run(
      'java',
      ...java,
      'kafka.tools.StorageTool',
      'format',
      '-t',
      'A'.repeat(21) + 'Q',
      '-c',
      'kafka.properties',
      '-S',
      user,
    );
    this.spawn('java', ...java, 'kafka.Kafka', 'kafka.properties');
    return {
      KAFKA_BROKERS: secured,
      KAFKA_TLS_CA_FILE: join(this.folder, 'ca.pem'),
      KAFKA_SASL_MECHANISM: 'scram-sha-512',
      KAFKA_SASL_USERNAME: 'coppice',
      KAFKA_SASL_PASSWORD: password,
    };
  }

  async stop(): Promise<void> {
    await Promise.all(this.children.map((child) => child.kill('SIGKILL') && once(child, 'exit')));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async redis(settings: string, password = '', ...args: string[]) {
    const port = await freePort();
    const file = join(this.folder, `${port}.conf`);
    const storage = args.length > 0 ? '' : `save ""\ndbfilename ${port}.rdb`;
    writeFileSync(file, `bind 127.0.0.1\nport ${port}\n${storage}\n${settings}\n`);
    const child = this.spawn(await installed('redis'), file, ...args);
    const call = (command: string, ...rest: (string | number)[]) =>
      withRedis(`redis://:${password}@127.0.0.1:${port}`, (redis) => redis.call(command, rest));
    await until(() => call('ping'), /PONG/);
    return { port, child, call };
  }

  private spawn(file: string, ...args: string[]): ChildProcess {
    this.children.push(spawn(file, args, { cwd: this.folder, stdio: 'ignore' }));
    return this.children.at(-1)!;
  }
}

function until(ask: () => Promise<unknown>, answer: RegExp): Promise<void> {
  return eventually(async () => {
    const text = String(await ask());
    if (!answer.test(text)) throw new Error(text);
  });
}
