import { setTimeout } from 'node:timers/promises';
import { SERVICE_NAMES } from '../../apps/cli/src/run/service-names.js';
import { eventually } from '../support/api.js';
import type { Platform } from '../support/platform.js';
import { copyOf, flush, withRedis } from '../support/redis.js';
import type { Dice } from './dice.js';

export const FAULTS = [
  ...[...SERVICE_NAMES, 'kafka', 'redis', 'mongodb'].flatMap((name) =>
    ['kill', 'freeze', 'restart'].map((how) => `${how}-${name}`),
  ),
  'flush-redis',
  'rollback-redis',
];

/** Some freezes are shorter than a lease or a Kafka session, and some longer. */
const FREEZES_MS = [2000, 5000, 9000];

/** Resolves when the fault is over. `writing` resolves once each writer has got further. */
export async function inflict(
  fault: string,
  platform: Platform,
  dice: Dice,
  writing: () => Promise<void>,
) {
  const [how, name] = fault.split('-');
  if (how === 'flush') return withRedis(platform, flush);
  if (how === 'rollback') {
    return withRedis(platform, async (redis) => {
      const putBack = await copyOf(redis);
      await writing();
      await putBack();
    });
  }

  const pidNow = (): number => platform.stack.pids[name] ?? platform.server.services[name].pid;
  const pid = pidNow();
  if (how === 'freeze') {
    process.kill(pid, 'SIGSTOP');
    await setTimeout(dice.pick(FREEZES_MS));
    process.kill(pid, 'SIGCONT');
    return;
  }
  // `coppice cluster` starts again whatever ends.
  process.kill(pid, how === 'kill' ? 'SIGKILL' : 'SIGTERM');
  await eventually(() => {
    if (pidNow() === pid) throw new Error(`${name} has not come back.`);
  }, 120_000);
}
