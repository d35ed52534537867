import type { Redis } from 'ioredis';
import { RedisScript } from '#platform';
import { LUA_KEYS, keyList, treeKeys } from '../keys.js';
import { type Outline, decodeOutline } from '../outline.js';
import { type TreeState, parseState } from '../tree-state.js';

const AT_ONCE = 1000;

const script = new RedisScript<[state: string | null, ids: (string | null)[], nodes: string[]]>(
  String.raw`
${LUA_KEYS}
local ids, outlines, seen = {}, {}, {}
for n, ref in ipairs(ARGV) do
  local id = redis.call('HEXISTS', NODES, ref) == 1 and ref
  if not id then
    local entry = redis.call('ZRANGEBYLEX', INDEX, '[k\t' .. ref .. '\t', '(k\t' .. ref .. '\n')[1]
    id = entry and entry:sub(-36) or false
  end
  ids[n] = id
  while id and not seen[id] do
    seen[id] = true
    local outline = redis.call('HGET', NODES, id)
    if outline then outlines[#outlines + 1] = outline end
    id = outline and outline:match('^%["[^"]+","([^"]+)"')
  end
end
return {redis.call('GET', STATE), ids, outlines}
`,
);

/** Where some nodes are, live or not. It is for deciding on rights, and never for visitors. */
export class Structure {
  state: TreeState | null = null;
  private readonly ids = new Map<string, string>();
  private readonly outlines = new Map<string, Outline>();

  /** Takes ids and keys. */
  static async read(redis: Redis, tree: string, refs: readonly string[]): Promise<Structure> {
    const structure = new Structure();
    for (let from = 0; from === 0 || from < refs.length; from += AT_ONCE) {
      const asked = refs.slice(from, from + AT_ONCE);
      const [state, ids, outlines] = await script.run(redis, keyList(treeKeys(tree)), asked);
      if (from === 0) structure.state = parseState(state);
      asked.forEach((ref, n) => structure.ids.set(ref, ids[n] ?? ''));
      for (const outline of outlines.map(decodeOutline))
        if (outline.role !== 'gone') structure.outlines.set(outline.id, outline);
    }
    return structure;
  }

  outlineOf(ref: string): Outline | undefined {
    return this.outlines.get(this.ids.get(ref) ?? ref);
  }

  /** The node's id and those of its ancestors, the nearest first. Null if it is not in the tree. */
  lineageOf(ref: string): string[] | null {
    const lineage = new Set<string>();
    let at = this.outlineOf(ref);
    while (at && !lineage.has(at.id)) {
      lineage.add(at.id);
      if (at.parentId === null) return [...lineage];
      at = this.outlines.get(at.parentId);
    }
    return null;
  }
}
