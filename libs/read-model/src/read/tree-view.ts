import type { TreeSettings } from '#contracts';
import type { Body, Outline } from '../outline.js';
import type { ReadTags } from '../tags/read-tags.js';
import { tagOf } from '../tags/tags.js';
import { exposure } from '../visibility.js';
import { LiveNode } from './live-node.js';

/** Part of a tree at one moment, as visitors of one locale may see it. What is read is tagged. */
export class TreeView {
  /** With the targets of links, which `add` does not get since they are in no fetched list. */
  readonly outlines = new Map<string, Outline>();
  readonly bodies = new Map<string, string>();
  /** Of the nodes whose children were not all fetched. */
  readonly counts = new Map<string, number>();
  private readonly byParent = new Map<string | null, Outline[]>();

  constructor(
    readonly tree: string,
    readonly settings: TreeSettings,
    readonly locale: string,
    readonly tags: ReadTags,
  ) {}

  add(outline: Outline): void {
    if (this.outlines.has(outline.id)) return;
    this.outlines.set(outline.id, outline);
    const siblings = this.byParent.get(outline.parentId);
    if (siblings) siblings.push(outline);
    else this.byParent.set(outline.parentId, [outline]);
  }

  get root(): LiveNode | null {
    return this.node(this.settings.rootId);
  }

  /** The node, if it and all its ancestors are live. */
  node(id: string): LiveNode | null {
    const lineage = new Set<Outline>();
    for (let at: string | null = id; at !== null;) {
      const step: string = at;
      this.tags.shape(() => tagOf.place(step, this.locale));
      const outline = this.outlines.get(step);
      if (!outline || lineage.has(outline)) return null;
      lineage.add(outline);
      at = outline.parentId;
    }
    let node: LiveNode | null = null;
    for (const outline of [...lineage].reverse()) {
      node = this.admit(outline, node);
      if (!node) return null;
    }
    return node;
  }

  childrenOf(parent: LiveNode, role: 'page' | 'block'): LiveNode[] {
    this.tags.shape(() => tagOf.children(parent.id, this.locale, role));
    return (this.byParent.get(parent.id) ?? [])
      .filter(
        (outline) => outline.role === role && exposure(outline, this.locale, true) === 'listed',
      )
      .sort((a, b) => (a.position < b.position ? -1 : 1))
      .map((outline) => this.admit(outline, parent))
      .filter((node) => node !== null);
  }

  countOf(parent: LiveNode): number | undefined {
    this.tags.shape(() => tagOf.children(parent.id, this.locale, 'page'));
    return this.counts.get(parent.id);
  }

  bodyOf(node: LiveNode): Body {
    this.tags.body(() => tagOf.body(node.id, this.locale));
    const json = this.bodies.get(node.id);
    if (json === undefined) throw new Error(`The body of ${node.id} was not fetched.`);
    return JSON.parse(json) as Body;
  }

  private admit(outline: Outline, parent: LiveNode | null): LiveNode | null {
    const version = outline.live[this.locale];
    const parentIsLive = parent !== null || outline.id === this.settings.rootId;
    if (!version || exposure(outline, this.locale, parentIsLive) === 'none') return null;
    return new LiveNode(this, outline, version, parent);
  }
}
