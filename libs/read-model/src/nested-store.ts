import type { Redis } from 'ioredis';
import { RedisScript } from '#platform';
import { LUA_KEYS, keyList, treeKeys } from './keys.js';
import { type TreeState, parseState } from './tree-state.js';

export interface NestedTree {
  body: Buffer;
  etag: string;
}

export interface NestedMenus {
  json: string;
  tags: string[];
}

export interface Nested {
  view: string;
  tree: NestedTree | null;
  menus: NestedMenus | null;
}

const save = new RedisScript<number>(`
${LUA_KEYS}
local state = cjson.decode(redis.call('GET', STATE) or '{}')
if state.build ~= ARGV[1] or state.shape ~= tonumber(ARGV[2]) then return 0 end
redis.call('HSET', NESTED, unpack(ARGV, 3))
return 1
`);

/**
 * Answers that are ready to send. The write that outdates them also removes them. They are made
 * for one `Clearance.commonView`, and are of no use once the realms are others.
 */
export class NestedStore {
  constructor(private readonly redis: Redis) {}

  /** Null too if the tree is older than `revision`, as it is in an older copy of Redis. */
  async tree(tree: string, locale: string, view: string, revision = 0): Promise<NestedTree | null> {
    const keys = treeKeys(tree);
    const fields = [`tree ${locale}`, `etag ${locale}`, `view ${locale}`];
    const [[body, etag, madeFor], state] = await Promise.all([
      this.redis.hmgetBuffer(keys.nested, ...fields),
      this.redis.get(keys.state).then(parseState),
    ]);
    if (!state || state.revision < revision) return null;
    const fits = body?.length && etag && madeFor?.toString() === view;
    return fits ? { body, etag: etag.toString() } : null;
  }

  async has(tree: string, locale: string, view: string): Promise<boolean> {
    return (await this.redis.hget(treeKeys(tree).nested, `view ${locale}`)) === view;
  }

  /** False, and nothing is saved, if the tree's shape is no longer that of `from`. */
  async save(tree: string, locale: string, from: TreeState, nested: Nested): Promise<boolean> {
    const values = {
      view: nested.view,
      tree: nested.tree?.body,
      etag: nested.tree?.etag,
      menus: nested.menus?.json,
      'menu-tags': nested.menus?.tags.join(' '),
    };
    const fields = Object.entries(values).flatMap(([name, value]) => [
      `${name} ${locale}`,
      value ?? '',
    ]);
    const keys = keyList(treeKeys(tree));
    return (await save.run(this.redis, keys, [from.build, from.shape, ...fields])) === 1;
  }
}
