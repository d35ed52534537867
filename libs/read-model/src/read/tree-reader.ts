import { setImmediate } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { LimitExceeded, Problem, type Realm, Unavailable, nodeId } from '#contracts';
import type { Clearance } from '../clearance.js';
import { keyList, treeKeys } from '../keys.js';
import type { CandidatesReply } from '../lists/list-script.js';
import type { NestedMenus } from '../nested-store.js';
import { decodeOutline } from '../outline.js';
import type { ReadTags } from '../tags/read-tags.js';
import { tagOf } from '../tags/tags.js';
import { type TreeState, parseState } from '../tree-state.js';
import { MAX_BODY_BYTES, type Query, type Viewing, readScript } from './read-script.js';
import type { LiveNode } from './live-node.js';
import { TreeView, type Unsaved } from './tree-view.js';

/** Large trees are handled in slices of this many nodes, with other requests in between. */
export const SLICE = 2000;

export class TreeUnavailable extends Unavailable {
  constructor(tree: string) {
    super(`The tree "${tree}" is being rebuilt. Try again shortly.`);
  }
}

export interface Slice {
  view: TreeView;
  /** The nodes that the query found and a visitor may see. */
  found: LiveNode[];
  /** The same by what they were asked for as. */
  byRef: Map<string, LiveNode>;
  candidates: CandidatesReply;
  nodeCount: number;
  /** Set if a realm keeps the visitor from the best match. */
  barrier: Realm | undefined;
  menus: NestedMenus | null;
}

/** Sends a command, perhaps in one packet with others. */
export type Dispatch = <Reply>(send: () => Promise<Reply>) => Promise<Reply>;

/** Keeps large reads from running all at once. */
export interface Room {
  readonly isAskedFor: boolean;
  take(): Promise<void>;
}

export interface ReaderOptions {
  dispatch?: Dispatch;
  unsaved?: Unsaved;
  room?: Room;
  /** Throws if the clearance is too old for the state that a read has seen. */
  confirm?(seen: TreeState): Promise<void>;
}

/** A read of more than this has to wait for room. */
export const SMALL = { nodes: 5000, bytes: 2_000_000 };

/** Reads from one tree in one locale. Each call is one round trip, and sees one revision. */
export class TreeReader {
  constructor(
    private readonly redis: Redis,
    readonly tree: string,
    readonly locale: string,
    readonly tags: ReadTags,
    private readonly maxNodes: number,
    readonly clearance: Clearance,
    private readonly options: ReaderOptions = {},
  ) {}

  async read(query: Query): Promise<Slice> {
    const { tree, locale, tags } = this;
    const reply = await this.fetch(query);
    if (reply === null) throw new TreeUnavailable(tree);
    if (reply === 'too-large') {
      throw new Problem(
        422,
        'limit-exceeded',
        `The answer would hold over ${MAX_BODY_BYTES} bytes of fields; ask for fewer nodes.`,
      );
    }
    if (reply === 'too-many') {
      const detail = `The answer would hold over ${this.maxNodes} nodes; ask for a branch or less depth`;
      throw new LimitExceeded(detail, 'COPPICE_MAX_RESPONSE_NODES');
    }

    const [stateJson, outlines, asides, ids, bodies, counts, probed, [menus, menuTags], ...more] =
      reply;
    const [drafts, draftBodies, idsOfRefs, candidates] = more;
    const state = parseState(stateJson);
    const view = await this.viewOf(state, outlines);
    for (const aside of asides.map(decodeOutline)) view.outlines.set(aside.id, aside);
    for (const [id, body] of pairs(bodies)) view.bodies.set(id, body);
    for (const draft of drafts.map(decodeOutline)) view.drafts.set(draft.id, draft);
    for (const [id, body] of pairs(draftBodies)) view.draftBodies.set(id, body);
    if (this.options.unsaved) view.suppose(this.options.unsaved);
    for (const [id, count] of pairs(counts)) view.counts.set(String(id), Number(count));
    for (const [parentId, slug] of pairs(probed))
      tags.shape(() => tagOf.slug(locale, parentId, slug));
    const byRef = new Map<string, LiveNode>();
    for (const [n, ref] of (query.refs ?? []).entries()) {
      const node = idsOfRefs[n] && view.node(idsOfRefs[n]);
      if (node) byRef.set(ref, node);
      if (idsOfRefs[n] === ref) continue;
      tags.shape(() => tagOf.key(tree, ref));
      if (nodeId.safeParse(ref).success) tags.shape(() => tagOf.place(ref, locale));
    }
    const reached = ids.filter((id) => !view.isHiddenWayTo(id, query.path ?? []));
    const found = reached.map((id) => view.node(id)).filter((node) => node !== null);
    // Below a closed page, a path that leads nowhere is refused too, or slugs could be guessed.
    const deepest = reached.length === 0 && this.clearance.closed.length > 0 && probed.at(-2);
    const below = deepest ? view.barrierBelow(deepest) : undefined;
    return {
      view,
      found,
      byRef,
      candidates,
      nodeCount: state?.nodes ?? 0,
      barrier: found.length < reached.length ? view.barrierTo(reached) : below,
      menus: menus ? { json: menus, tags: menuTags?.split(' ') ?? [] } : null,
    };
  }

  /** Every node. Redis hands them over several times faster than a script can walk them. */
  async readAll(nodeCount: number): Promise<TreeView> {
    if (nodeCount > this.maxNodes || this.clearance.previews) {
      return (await this.read({ root: true, depth: Number.MAX_SAFE_INTEGER })).view;
    }
    if (nodeCount > SMALL.nodes) await this.options.room?.take();
    const keys = treeKeys(this.tree);
    const replies = await this.dispatch(() =>
      this.redis.multi().get(keys.state).hvals(keys.nodes).exec(),
    );
    const [state, outlines] = (replies ?? []).map(([error, value]) => {
      if (error) throw error;
      return value;
    });
    return this.viewOf(parseState(state as string | null), outlines as string[]);
  }

  /** Only Redis knows how large a read is, so it is tried as a small one first. */
  private async fetch(query: Query): ReturnType<typeof readScript.run> {
    const { room } = this.options;
    const asked = [JSON.stringify({ ...query, ...this.viewing(query) }), this.locale];
    const within = (...limits: number[]): ReturnType<typeof readScript.run> =>
      this.dispatch(() =>
        readScript.run(this.redis, keyList(treeKeys(this.tree)), [...asked, ...limits]),
      );
    if (room && !room.isAskedFor) {
      const reply = await within(Math.min(SMALL.nodes, this.maxNodes), SMALL.bytes);
      if (typeof reply !== 'string') return reply;
    }
    if (room) await room.take();
    return within(this.maxNodes, MAX_BODY_BYTES);
  }

  private dispatch<Reply>(send: () => Promise<Reply>): Promise<Reply> {
    return this.options.dispatch?.(send) ?? send();
  }

  private viewing({ depth, children, siblings }: Query): Viewing {
    const { closed, commonView, previews } = this.clearance;
    if (previews) return { preview: true };
    const lists = depth !== undefined || children || siblings;
    return lists ? { closed, commonView: commonView ?? undefined } : {};
  }

  private async viewOf(state: TreeState | null, outlines: string[]): Promise<TreeView> {
    if (!state?.ready || !state.settings) throw new TreeUnavailable(this.tree);
    await this.options.confirm?.(state);
    const view = new TreeView(this.tree, state.settings, this.locale, this.tags, this.clearance);
    for (const [n, json] of outlines.entries()) {
      if (n % SLICE === SLICE - 1) await setImmediate();
      view.add(decodeOutline(json));
    }
    return view;
  }
}

function* pairs<Value>(flat: Value[]): Generator<[Value, Value]> {
  for (let n = 1; n < flat.length; n += 2) yield [flat[n - 1] as Value, flat[n] as Value];
}
