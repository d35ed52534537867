import type { Redis } from 'ioredis';
import { type ContentEvent, TREE_CHANGED } from '#contracts';
import { RedisScript } from '#platform';
import { ADVANCED_CHANNEL, BUILT_KEYS, LUA_KEYS, type TreeKeys, keyList } from '../keys.js';
import { decodeOutline } from '../outline.js';
import type { Stored } from './plan-node.js';
import type { Plan } from './plan.js';

const write = new RedisScript<'written' | 'held' | 'outdated'>(`
${LUA_KEYS}
local expected, state, wipe, reshaped, tree, expiresIn = unpack(ARGV, 1, 6)
if redis.call('EXISTS', HOLD) == 1 then return 'held' end
if (redis.call('GET', STATE) or '') ~= expected then return 'outdated' end
if wipe == '1' then redis.call('UNLINK', NODES, BODIES, INDEX, DRAFTS, DRAFT_INDEX) end
if reshaped == '1' then redis.call('UNLINK', NESTED) end

local at = 7
local function run(command, key)
  local last = at + tonumber(ARGV[at])
  for from = at + 1, last, 1000 do
    redis.call(command, key, unpack(ARGV, from, math.min(from + 999, last)))
  end
  at = last + 1
end
run('HSET', NODES)
run('HSET', BODIES)
run('HDEL', BODIES)
run('ZADD', INDEX)
run('ZREM', INDEX)
run('HSET', DRAFTS)
run('HDEL', DRAFTS)
run('ZADD', DRAFT_INDEX)
run('ZREM', DRAFT_INDEX)
redis.call('SET', STATE, state)

if expiresIn == '' then
  redis.call('PUBLISH', '${ADVANCED_CHANNEL}', tree)
else
  for n = 1, ${BUILT_KEYS} do redis.call('PEXPIRE', KEYS[n], expiresIn) end
end
return 'written'
`);

export interface Loaded {
  /** The state as it is stored: a write goes through only if it is still this. */
  stamp: string | null;
  nodes: Map<string, Stored>;
}

/** What is stored of the nodes that the events name. */
export async function load(
  redis: Redis,
  keys: TreeKeys,
  events: readonly ContentEvent[],
): Promise<Loaded> {
  const ids = events.flatMap((event) => (event.type === TREE_CHANGED ? [] : [event.data.node.id]));
  const [stamp, outlines, drafts] = await Promise.all([
    redis.get(keys.state),
    ids.length > 0 ? redis.hmget(keys.nodes, ...ids) : [],
    ids.length > 0 ? redis.hmget(keys.drafts, ...ids) : [],
  ]);
  const nodes = new Map<string, Stored>();
  for (const [n, json] of outlines.entries()) {
    if (json === null) continue;
    const [outline, draft] = [decodeOutline(json), drafts[n]];
    nodes.set(outline.id, { outline, draft: draft ? decodeOutline(draft) : undefined });
  }
  return { stamp, nodes };
}

export interface WriteOptions {
  tree: string;
  stamp: string | null;
  reshaped: boolean;
  /** Set for a build, whose keys must go away if it is abandoned. */
  expiresInMs?: number;
}

/** All or nothing, and nothing if another projector has written meanwhile. */
export function store(
  redis: Redis,
  keys: TreeKeys,
  plan: Plan,
  { tree, stamp, reshaped, expiresInMs }: WriteOptions,
): ReturnType<typeof write.run> {
  const { writes } = plan;
  const lists = [
    writes.setNodes,
    writes.setBodies,
    writes.removeBodies,
    writes.addEntries,
    writes.removeEntries,
    writes.setDrafts,
    writes.removeDrafts,
    writes.addDraftEntries,
    writes.removeDraftEntries,
  ];
  return write.run(redis, keyList(keys), [
    stamp ?? '',
    JSON.stringify(plan.state),
    Number(plan.wipe),
    Number(reshaped),
    tree,
    expiresInMs ?? '',
    ...lists.flatMap((list) => [list.length, ...list]),
  ]);
}
