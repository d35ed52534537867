import { type TreeSettings, childUrl, homeUrl } from '#contracts';
import type { Body, Outline } from '../outline.js';
import type { ReadTags } from '../tags/read-tags.js';
import { tagOf } from '../tags/tags.js';
import { exposure } from '../visibility.js';

/** A node that a visitor may see. Only a `TreeView` makes one. */
export class LiveNode {
  readonly title: string;
  readonly slug: string;
  readonly publishedAt: string | null;
  readonly url: string | null;
  private listed: LiveNode[] | undefined;

  constructor(
    readonly view: TreeView,
    readonly outline: Outline,
    readonly parent: LiveNode | null,
  ) {
    const { settings, locale } = view;
    [this.title, this.slug, this.publishedAt] = outline.live[locale] ?? ['', '', null];
    if (settings.kind !== 'site') this.url = null;
    else
      this.url = parent?.url ? childUrl(parent.url, this.slug) : homeUrl(settings.locales, locale);
  }

  get id(): string {
    return this.outline.id;
  }

  /** Those of its listed children that were fetched, in order. */
  get children(): LiveNode[] {
    return (this.listed ??= this.view.childrenOf(this));
  }

  get childrenCount(): number {
    return this.view.countOf(this) ?? this.children.length;
  }

  /** Topmost first. */
  get ancestors(): LiveNode[] {
    const ancestors: LiveNode[] = [];
    for (let node = this.parent; node; node = node.parent) ancestors.push(node);
    return ancestors.reverse();
  }
}

/** Part of a tree at one moment, as visitors of one locale may see it. What is read is tagged. */
export class TreeView {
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
      const parentIsLive: boolean = node !== null || outline.id === this.settings.rootId;
      if (exposure(outline, this.locale, parentIsLive) === 'none') return null;
      node = new LiveNode(this, outline, node);
    }
    return node;
  }

  childrenOf(parent: LiveNode): LiveNode[] {
    this.tags.shape(() => tagOf.children(parent.id, this.locale));
    return (this.byParent.get(parent.id) ?? [])
      .filter((outline) => exposure(outline, this.locale, true) === 'listed')
      .sort((a, b) => (a.position < b.position ? -1 : 1))
      .map((outline) => new LiveNode(this, outline, parent));
  }

  countOf(parent: LiveNode): number | undefined {
    this.tags.shape(() => tagOf.children(parent.id, this.locale));
    return this.counts.get(parent.id);
  }

  bodyOf(node: LiveNode): Body {
    this.tags.body(() => tagOf.body(node.id, this.locale));
    const json = this.bodies.get(node.id);
    if (json === undefined) throw new Error(`The body of ${node.id} was not fetched.`);
    return JSON.parse(json) as Body;
  }
}
