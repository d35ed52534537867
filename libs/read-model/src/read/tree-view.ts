import type { Realm, TreeSettings } from '#contracts';
import type { Clearance } from '../clearance.js';
import type { Body, Outline } from '../outline.js';
import type { ReadTags } from '../tags/read-tags.js';
import { tagOf } from '../tags/tags.js';
import { sightOf } from '../visibility.js';
import { LiveNode } from './live-node.js';

export interface Unsaved {
  id: string;
  title: string;
  type: string;
  body: Body;
}

/** Part of a tree at one moment, as one visitor may see it in one locale. What is read is tagged. */
export class TreeView {
  /** With the targets of links, which `add` does not get since they are in no fetched list. */
  outlines = new Map<string, Outline>();
  readonly bodies = new Map<string, string>();
  /** Only a preview has these two. */
  drafts = new Map<string, Outline>();
  readonly draftBodies = new Map<string, string>();
  /** Of the nodes whose children were not all fetched. */
  readonly counts = new Map<string, number>();
  private readonly byParent = new Map<string | null, Outline[]>();
  private readonly reached = new Map<string, LiveNode | null>();

  constructor(
    readonly tree: string,
    readonly settings: TreeSettings,
    readonly locale: string,
    readonly tags: ReadTags,
    readonly clearance: Clearance,
  ) {}

  add(outline: Outline): void {
    if (this.outlines.has(outline.id)) return;
    this.outlines.set(outline.id, outline);
    const siblings = this.byParent.get(outline.parentId);
    if (siblings) siblings.push(outline);
    else this.byParent.set(outline.parentId, [outline]);
  }

  /** Lays unsaved values over a working copy, so whoever may not preview the node does not get them. */
  suppose({ id, title, type, body }: Unsaved): void {
    const outline = this.drafts.get(id) ?? this.outlines.get(id);
    const version = outline?.live[this.locale];
    if (!version) return;
    const changed = Object.assign([...version] as typeof version, { 0: title, 4: type });
    this.drafts.set(id, { ...outline, live: { ...outline.live, [this.locale]: changed } });
    this.draftBodies.set(id, JSON.stringify(body));
  }

  /** The same nodes in another locale. An outline has every locale, though no body is fetched. */
  in(locale: string, clearance: Clearance): TreeView {
    const view = new TreeView(this.tree, this.settings, locale, this.tags, clearance);
    [view.outlines, view.drafts] = [this.outlines, this.drafts];
    return view;
  }

  get root(): LiveNode | null {
    return this.node(this.settings.rootId);
  }

  /** The node, if this visitor may see it. */
  node(id: string): LiveNode | null {
    const node = this.reach(id);
    return node?.sight.isShown ? node : null;
  }

  /** The realm that keeps this visitor from the first of the nodes that is there to be seen. */
  barrierTo(ids: readonly string[]): Realm | undefined {
    for (const id of ids) {
      const sight = this.reach(id)?.sight;
      if (sight?.isShown || sight?.barrier) return sight.barrier;
    }
    return undefined;
  }

  barrierBelow(id: string): Realm | undefined {
    const sight = this.reach(id)?.sight;
    if (!sight?.barrier) return undefined;
    return this.clearance.shut(
      sight.realms.filter(({ inherit }) => inherit),
      'deny',
    );
  }

  /** Whether a path reaches a node only by the slug of a working copy that the visitor may not see. */
  isHiddenWayTo(id: string, slugs: readonly string[]): boolean {
    let sight = this.drafts.size > 0 ? this.reach(id)?.sight : undefined;
    for (const slug of slugs.toReversed()) {
      const working =
        sight && !sight.isDraft && this.drafts.get(sight.outline.id)?.live[this.locale];
      if (working && working[1] === slug && sight?.version[1] !== slug) return true;
      sight = sight?.parent ?? undefined;
    }
    return false;
  }

  childrenOf(parent: LiveNode, role: 'page' | 'block'): LiveNode[] {
    this.tags.shape(() => tagOf.children(parent.id, this.locale, role));
    return (this.byParent.get(parent.id) ?? [])
      .filter((outline) => outline.role === role && outline.visible)
      .sort((a, b) => (a.position < b.position ? -1 : 1))
      .map((outline) => this.admit(outline, parent))
      .filter((node): node is LiveNode => node?.sight.isShown === true);
  }

  countOf(parent: LiveNode): number | undefined {
    this.tags.shape(() => tagOf.children(parent.id, this.locale, 'page'));
    return this.counts.get(parent.id);
  }

  hasBody({ id, sight }: LiveNode): boolean {
    return (sight.isDraft ? this.draftBodies : this.bodies).has(id);
  }

  bodyOf({ id, sight }: LiveNode): Body {
    this.tags.body(() => tagOf.body(id, this.locale));
    const json = sight.isShown && (sight.isDraft ? this.draftBodies : this.bodies).get(id);
    if (!json) throw new Error(`The body of ${id} was not fetched.`);
    return JSON.parse(json) as Body;
  }

  private reach(id: string): LiveNode | null {
    const lineage = new Set<Outline>();
    let at: string | null = id;
    while (at !== null && !this.reached.has(at)) {
      const step: string = at;
      this.tags.shape(() => tagOf.place(step, this.locale));
      const outline = this.outlines.get(step);
      if (!outline || lineage.has(outline)) return null;
      lineage.add(outline);
      at = outline.parentId;
    }
    let node = at === null ? undefined : this.reached.get(at);
    for (const outline of [...lineage].reverse()) {
      node = node === null ? null : this.admit(outline, node ?? null);
      this.reached.set(outline.id, node);
    }
    return node ?? null;
  }

  private admit(outline: Outline, parent: LiveNode | null): LiveNode | null {
    if (parent === null && outline.id !== this.settings.rootId) return null;
    const draft = this.drafts.get(outline.id);
    const sight = sightOf(outline, draft, parent?.sight ?? null, this.locale, this.clearance);
    return sight && new LiveNode(this, sight, parent);
  }
}
