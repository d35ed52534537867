import { crc32 } from 'node:zlib';
import type { Redis } from 'ioredis';
import type { NodeState } from '#contracts';
import { type TreeKeys, treeKeys } from '../keys.js';
import { decodeOutline, encodeOutline } from '../outline.js';
import { noWrites, planNode } from '../write/plan-node.js';
import type { Setting } from '../write/project.js';

const PARTS = {
  nodes: 'outline',
  bodies: 'fields',
  drafts: 'draft',
  index: 'index entry',
  draftIndex: 'index entry of a draft',
} as const;
type Part = keyof typeof PARTS;
const ALL_PARTS = Object.keys(PARTS) as Part[];

/** A field of a hash with its value, or a member of a sorted set. */
type Expected = [nodeId: string, name: string, value: string | null];

const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;

const isSorted = (part: Part): boolean => part === 'index' || part === 'draftIndex';

/**
 * Compares a tree's keys with what its nodes at one revision project to. Redis must have reached
 * that revision. What has changed since is left out, so editors can go on.
 */
export class NodeComparison {
  private readonly keys: TreeKeys;
  /** Checksums, since a large tree has a million members. */
  private readonly known = new Set<number>();

  constructor(
    private readonly redis: Redis,
    private readonly setting: Setting,
    private readonly revision: number,
  ) {
    this.keys = treeKeys(setting.tree);
  }

  async *missing(nodes: NodeState[]): AsyncGenerator<string> {
    const expected = this.expectedOf(nodes);
    for (const part of ALL_PARTS) {
      const names = expected[part].map(([, name]) => name);
      if (names.length === 0) continue;
      const key = this.keys[part];
      const stored = await (isSorted(part)
        ? this.redis.zmscore(key, ...names)
        : this.redis.hmget(key, ...names));
      for (const [n, [id, name, value]] of expected[part].entries()) {
        this.known.add(crc32(part + name) | 0);
        const found = stored[n] ?? null;
        if (found !== null && (value === null || value === withoutRevision(found))) continue;
        if (await this.hasChanged([id])) continue;
        const what = `${PARTS[part]}${name === id ? '' : ` ${JSON.stringify(name)}`}`;
        yield `Node ${id}: Redis ${found === null ? 'lacks its' : 'has another version of its'} ${what}`;
      }
    }
  }

  /** Call this once `missing` has had every node. */
  async *surplus(): AsyncGenerator<string> {
    for (const part of ALL_PARTS) {
      const [key, options] = [this.keys[part], { count: 1000 }];
      const runs = isSorted(part)
        ? this.redis.zscanStream(key, options)
        : this.redis.hscanStream(key, options);
      for await (const pairs of runs as AsyncIterable<string[]>) {
        for (let n = 0; n < pairs.length; n += 2) {
          const [name = '', value = ''] = pairs.slice(n, n + 2);
          if (this.known.has(crc32(part + name) | 0)) continue;
          if (part === 'nodes' && outlineIn(value)?.role === 'gone') continue;
          if (await this.hasChanged(name.match(UUID) ?? [])) continue;
          yield `Only Redis has the ${PARTS[part]} ${JSON.stringify(name)}`;
        }
      }
    }
  }

  private expectedOf(nodes: NodeState[]): Record<Part, Expected[]> {
    const all: Record<Part, Expected[]> = {
      nodes: [],
      bodies: [],
      drafts: [],
      index: [],
      draftIndex: [],
    };
    for (const node of nodes) {
      const writes = noWrites();
      planNode(writes, undefined, node, 0, this.setting);
      const pairs = {
        nodes: writes.setNodes,
        bodies: writes.setBodies,
        drafts: writes.setDrafts,
        index: writes.addEntries,
        draftIndex: writes.addDraftEntries,
      };
      for (const part of ALL_PARTS) {
        for (let n = 0; n < pairs[part].length; n += 2) {
          const [first = '', second = ''] = pairs[part].slice(n, n + 2);
          all[part].push(isSorted(part) ? [node.id, second, null] : [node.id, first, second]);
        }
      }
    }
    return all;
  }

  private async hasChanged(ids: string[]): Promise<boolean> {
    const outlines = ids.length > 0 ? await this.redis.hmget(this.keys.nodes, ...ids) : [];
    return outlines.some((json) => (outlineIn(json)?.revision ?? 0) > this.revision);
  }
}

/** Undefined for a body, and for what is damaged. */
function outlineIn(json: string | null): ReturnType<typeof decodeOutline> | undefined {
  try {
    return json?.startsWith('[') ? decodeOutline(json) : undefined;
  } catch {
    return undefined;
  }
}

/** MongoDB does not know at which revision a node was last told of. */
function withoutRevision(json: string): string {
  const outline = outlineIn(json);
  return outline ? encodeOutline({ ...outline, revision: 0 }) : json;
}
