import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { TreeSettings } from '#contracts';
import { RedisScript } from '#platform';
import { CATALOG_KEY } from './keys.js';

export interface CatalogEntry {
  partition: number;
  /** Null while the log has shown nodes of the tree, but not the tree. */
  settings: TreeSettings | null;
  settingsRevision: number;
}

export interface CatalogSnapshot {
  /** Changes with the entries and with the set of partitions that have an offset. */
  version: string | null;
  trees: Map<string, CatalogEntry>;
  /** The revision of each tree up to which purges were asked for. */
  announced: Map<string, number>;
  /** How far each partition is projected. One without an offset is being rebuilt. */
  offsets: Map<number, number>;
  /** Only then does a tree that is not listed not exist. */
  complete: boolean;
  /** The kinds of cache target that there are, whose headers get exact tags. */
  proxyKinds: string[];
}

type Glance = Pick<CatalogSnapshot, 'version' | 'offsets' | 'announced'>;

const register = new RedisScript<void>(`
local field, entry, revision, version = unpack(ARGV)
local stored = redis.call('HGET', KEYS[1], field)
if stored and cjson.decode(stored).settingsRevision >= tonumber(revision) then return end
redis.call('HSET', KEYS[1], field, entry, 'version', version)
`);

const raise = new RedisScript<void>(`
if tonumber(redis.call('HGET', KEYS[1], ARGV[1]) or 0) < tonumber(ARGV[2]) then
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
end
`);

// Only the projector that wrote an offset may lower it, as it must when the log starts afresh.
const advance = new RedisScript<number | null>(`
local expected, offset = tonumber(ARGV[2]), tonumber(ARGV[3])
local stored = tonumber(redis.call('HGET', KEYS[1], ARGV[1]) or -1)
if stored < expected then return nil end
if stored > expected then offset = math.max(stored, offset) end
redis.call('HSET', KEYS[1], ARGV[1], offset)
return offset
`);

/** Which trees there are, and how much of the log Redis holds. */
export class Catalog {
  constructor(private readonly redis: Redis) {}

  async read(): Promise<CatalogSnapshot> {
    const fields = await this.redis.hgetall(CATALOG_KEY);
    const named = (kind: string): [string, string][] =>
      Object.entries(fields)
        .filter(([field]) => field.startsWith(`${kind}:`))
        .map(([field, value]) => [field.slice(kind.length + 1), value]);
    const offsets = new Map(named('offset').map(([at, offset]) => [Number(at), Number(offset)]));
    return {
      version: fields.version ?? null,
      trees: new Map(named('tree').map(([tree, json]) => [tree, JSON.parse(json) as CatalogEntry])),
      announced: new Map(named('announced').map(([tree, revision]) => [tree, Number(revision)])),
      offsets,
      proxyKinds: fields.proxyKinds?.split(' ').filter(Boolean) ?? [],
      complete: offsets.size >= Number(fields.partitions ?? Infinity),
    };
  }

  /** Where the partitions stand, and what was announced of some trees. Far cheaper than `read`. */
  async glance(partitions: readonly number[], trees: readonly string[]): Promise<Glance> {
    const [version = null, ...values] = await this.redis.hmget(
      CATALOG_KEY,
      'version',
      ...partitions.map((partition) => `offset:${partition}`),
      ...trees.map((tree) => `announced:${tree}`),
    );
    return {
      version,
      offsets: new Map(partitions.map((partition, n) => [partition, Number(values[n] ?? -1)])),
      announced: new Map(trees.map((tree, n) => [tree, Number(values[partitions.length + n])])),
    };
  }

  async register(tree: string, entry: CatalogEntry): Promise<void> {
    const args = [`tree:${tree}`, JSON.stringify(entry), entry.settingsRevision, randomUUID()];
    await register.run(this.redis, [CATALOG_KEY], args);
  }

  async setProxyKinds(kinds: readonly string[]): Promise<void> {
    const proxyKinds = kinds.toSorted().join(' ');
    if (((await this.redis.hget(CATALOG_KEY, 'proxyKinds')) ?? '') !== proxyKinds)
      await this.redis.hset(CATALOG_KEY, { proxyKinds, version: randomUUID() });
  }

  /** Outdates every answer that a gateway has in memory. */
  async touch(): Promise<void> {
    await this.redis.hset(CATALOG_KEY, { version: randomUUID() });
  }

  async announced(tree: string): Promise<number> {
    return Number(await this.redis.hget(CATALOG_KEY, `announced:${tree}`));
  }

  async markAnnounced(tree: string, revision: number): Promise<void> {
    await raise.run(this.redis, [CATALOG_KEY], [`announced:${tree}`, revision]);
  }

  /** The offset that is stored now, or null if Redis has less than `expected`. */
  advance(partition: number, expected: number, offset: number): Promise<number | null> {
    return advance.run(this.redis, [CATALOG_KEY], [`offset:${partition}`, expected, offset]);
  }

  /** Takes a partition out of service, and forgets what was announced of the given trees. */
  async suspend(partition: number, trees: readonly string[]): Promise<void> {
    await this.redis
      .multi()
      .hdel(CATALOG_KEY, `offset:${partition}`, ...trees.map((tree) => `announced:${tree}`))
      .hset(CATALOG_KEY, { version: randomUUID(), [`rebuilding:${partition}`]: 1 })
      .exec();
  }

  /** Puts it back in service. False if Redis was lost again since `suspend`. */
  async resume(partition: number, offset: number, partitions: number): Promise<boolean> {
    const args = [partition, offset, partitions, randomUUID()];
    return (await resume.run(this.redis, [CATALOG_KEY], args)) === 1;
  }
}

const resume = new RedisScript<number>(`
local partition, offset, partitions, version = unpack(ARGV)
if redis.call('HDEL', KEYS[1], 'rebuilding:' .. partition) == 0 then return 0 end
redis.call('HSET', KEYS[1], 'offset:' .. partition, offset, 'partitions', partitions, 'version', version)
return 1
`);
