import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { ContentEvent, Fallbacks } from '#contracts';
import { RedisScript } from '#platform';
import {
  ADVANCED_CHANNEL,
  BUILT_KEYS,
  LUA_KEYS,
  type TreeKeys,
  keyList,
  treeKeys,
} from '../keys.js';
import type { TreeState } from '../tree-state.js';
import { emptyState, fitsFallbacks, isComplete, planBatch } from './plan.js';
import { load, store } from './store.js';

const ABANDONED_AFTER_MS = 3600_000;
const HOLD_MS = 2000;

/** `behind`: the live tree is newer. It is held still for a moment, so that the build can catch up. */
export type Promotion = 'promoted' | 'behind' | 'incomplete' | 'other-fallbacks';

const promote = new RedisScript<Promotion | 'lost'>(`
${LUA_KEYS}
local stamp, tree = unpack(ARGV)
local BUILD = #KEYS / 2
if redis.call('GET', KEYS[BUILD + 1]) ~= stamp then return 'lost' end
local built, stored = cjson.decode(stamp), redis.call('GET', STATE)
local live = stored and cjson.decode(stored)
if live and live.revision > built.revision then
  redis.call('SET', HOLD, 1, 'PX', ${HOLD_MS})
  return 'behind'
end
if live and live.ready and not built.ready then return 'incomplete' end

redis.call('UNLINK', unpack(KEYS, 1, BUILD))
for n = 1, ${BUILT_KEYS} do
  if redis.call('PERSIST', KEYS[BUILD + n]) == 1 then redis.call('RENAME', KEYS[BUILD + n], KEYS[n]) end
end
redis.call('PUBLISH', '${ADVANCED_CHANNEL}', tree)
return 'promoted'
`);

/** A copy of a tree that grows beside the live one, unseen, and then takes its place at once. */
export class TreeBuild {
  state: TreeState = emptyState(randomUUID());
  private readonly keys: TreeKeys;
  private stamp: string | null = null;

  constructor(
    private readonly redis: Redis,
    readonly tree: string,
    /** A compacted log can tell of a tree's nodes before its settings. */
    private readonly knownFallbacks: Fallbacks | undefined,
  ) {
    this.keys = treeKeys(tree, this.state.build);
  }

  async apply(events: readonly ContentEvent[]): Promise<void> {
    const { nodes } = await load(this.redis, this.keys, events);
    const plan = planBatch(this.tree, this.state, nodes, events, this.knownFallbacks);
    // A compacted log can look whole half-way, so only the state at its end counts.
    plan.state.ready = isComplete(plan.state);
    const { tree, stamp } = this;
    const options = { tree, stamp, reshaped: false, expiresInMs: ABANDONED_AFTER_MS };
    if ((await store(this.redis, this.keys, plan, options)) !== 'written') throw this.lost();
    this.state = plan.state;
    this.stamp = JSON.stringify(plan.state);
  }

  async promote(): Promise<Promotion> {
    if (!fitsFallbacks(this.state)) return 'other-fallbacks';
    const keys = [...keyList(treeKeys(this.tree)), ...keyList(this.keys)];
    const outcome = await promote.run(this.redis, keys, [this.stamp ?? '', this.tree]);
    if (outcome === 'lost') throw this.lost();
    return outcome;
  }

  async discard(): Promise<void> {
    await this.redis.unlink([...keyList(this.keys), treeKeys(this.tree).hold]);
  }

  private lost(): Error {
    return new Error(`Redis lost the build of "${this.tree}" half-way.`);
  }
}
