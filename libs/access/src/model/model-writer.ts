import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { RedisScript } from '#platform';
import type { Policy } from '../rights/policy.js';
import { ACCOUNTS_KEY, POLICY_KEY, STAMP, parseStamp } from './keys.js';
import { type Write, isOfPolicy } from './records.js';

const STORED = `
local function stored()
  return redis.call('HEXISTS', KEYS[2], '${STAMP}') == 1 and redis.call('HGET', KEYS[1], '${STAMP}') or ''
end`;

const read = new RedisScript<string>(`${STORED}\nreturn stored()`);

const write = new RedisScript<number>(`${STORED}
local expected, stamp, replace = unpack(ARGV, 1, 3)
if stored() ~= expected then return 0 end
if replace == '1' then redis.call('UNLINK', KEYS[1], KEYS[2]) end
local touched = {true, replace == '1'}
for n = 4, #ARGV, 3 do
  local at = tonumber(ARGV[n])
  touched[at] = true
  if ARGV[n + 2] == '' then redis.call('HDEL', KEYS[at], ARGV[n + 1])
  else redis.call('HSET', KEYS[at], ARGV[n + 1], ARGV[n + 2]) end
end
for at = 1, 2 do
  if touched[at] then redis.call('HSET', KEYS[at], '${STAMP}', stamp) end
end
return 1
`);

const putBack = new RedisScript<void>(`
local stored = redis.call('HGET', KEYS[1], '${STAMP}')
if stored and tonumber(stored:match('%d+$')) >= tonumber(ARGV[2]:match('%d+$')) then return end
redis.call('UNLINK', KEYS[1])
for n = 1, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[n], ARGV[n + 1]) end
`);

export interface Standing {
  stamp: string;
  /** Null if Redis has lost the model. */
  revision: number | null;
}

/** The security service's side of the model. A write goes through only from the standing it names. */
export class ModelWriter {
  constructor(private readonly redis: Redis) {}

  async standing(): Promise<Standing> {
    const stamp = await read.run(this.redis, [ACCOUNTS_KEY, POLICY_KEY], []);
    return { stamp, revision: stamp ? parseStamp(stamp).revision : null };
  }

  change(from: Standing, revision: number, writes: Write[]): Promise<boolean> {
    return this.write([from.stamp, `${parseStamp(from.stamp).build} ${revision}`, 0], writes);
  }

  replace(from: Standing, revision: number, writes: Write[]): Promise<boolean> {
    return this.write([from.stamp, `${randomUUID()} ${revision}`, 1], writes);
  }

  /** How Redis differs from these records. Null if it is at another revision. */
  async differences(revision: number, writes: Write[]): Promise<string[] | null> {
    const before = await this.standing();
    const stored = new Map(
      Object.entries({
        ...(await this.redis.hgetall(ACCOUNTS_KEY)),
        ...(await this.redis.hgetall(POLICY_KEY)),
      }),
    );
    if (before.revision !== revision || (await this.standing()).stamp !== before.stamp) return null;
    stored.delete(STAMP);
    const differing = writes.flatMap(([kind, id, record]) => {
      const json = stored.get(`${kind}:${id}`);
      stored.delete(`${kind}:${id}`);
      if (json === JSON.stringify(record)) return [];
      return `Redis ${json === undefined ? 'lacks' : 'has another version of'} ${kind}:${id}`;
    });
    return [...differing, ...[...stored.keys()].map((field) => `Only Redis has ${field}`)];
  }

  /** A policy that Redis has had, under its own stamp, unless Redis has a newer one. */
  putBack({ stamp, records }: Policy): Promise<void> {
    const fields = records.flatMap(([kind, id, record]) => [
      `${kind}:${id}`,
      JSON.stringify(record),
    ]);
    return putBack.run(this.redis, [POLICY_KEY], [STAMP, stamp, ...fields]);
  }

  private async write(head: (string | number)[], writes: Write[]): Promise<boolean> {
    const triples = writes.flatMap(([kind, id, record]) => [
      isOfPolicy(kind) ? 2 : 1,
      `${kind}:${id}`,
      record ? JSON.stringify(record) : '',
    ]);
    return (await write.run(this.redis, [ACCOUNTS_KEY, POLICY_KEY], [...head, ...triples])) === 1;
  }
}
