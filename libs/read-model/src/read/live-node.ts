import { childUrl, homeUrl, nodeId } from '#contracts';
import type { Fact } from '../lists/facts.js';
import { valuesOf } from '../lists/terms.js';
import type { Outline } from '../outline.js';
import type { Sight } from '../visibility.js';
import type { TreeView } from './tree-view.js';

/** A node that a visitor may see. Only a `TreeView` makes one. */
export class LiveNode {
  readonly outline: Outline;
  readonly title: string;
  readonly slug: string;
  readonly publishedAt: string | null;
  readonly type: string;
  /** That of its content, which is not the view's where a fallback stands in. */
  readonly locale: string;
  /** Where it is in its site. Null for a block, and in a collection. */
  readonly path: string | null;
  private readonly target: string | null;
  private listed: LiveNode[] | undefined;
  private order: string | undefined;

  constructor(
    readonly view: TreeView,
    readonly sight: Sight,
    /** It may be one that the visitor may not see. */
    private readonly above: LiveNode | null,
  ) {
    const { outline, version } = sight;
    this.outline = outline;
    const { settings, locale } = view;
    [this.title, this.slug, this.publishedAt, , this.type, this.target] = version;
    this.locale = version[6] ?? locale;
    if (settings.kind !== 'site' || outline.role !== 'page') this.path = null;
    else this.path = above?.path ? childUrl(above.path, this.slug) : homeUrl(settings, locale);
  }

  get id(): string {
    return this.outline.id;
  }

  get modifiedAt(): string | null {
    const time = this.sight.version[7];
    return time === null ? null : new Date(time).toISOString();
  }

  /** Sorts as text the way that the tree is ordered. */
  get treeOrder(): string {
    return (this.order ??= `${this.above?.treeOrder ?? ''} ${this.outline.position}`);
  }

  /** The page that it is, or is a block of. */
  get page(): LiveNode {
    return this.outline.role === 'block' && this.above ? this.above.page : this;
  }

  /** The first value of a short field, which takes no body. */
  fact(name: string): Fact | undefined {
    return valuesOf(this.outline, this.sight.version, name)[0];
  }

  isBelow(id: string): boolean {
    return this.above !== null && (this.above.id === id || this.above.isBelow(id));
  }

  /** Where to send a visitor: its path, or the end of its link. Null if what it stands for is not live. */
  get url(): string | null {
    if (this.type !== 'link') return this.original && this.path;
    const end = this.follow(['link']);
    // Only what is not ASCII is escaped, as the rest may be escaped already.
    return end?.type === 'link'
      ? (end.target?.replace(/[^!-~]+/g, encodeURIComponent) ?? null)
      : (end?.path ?? null);
  }

  /** The node whose content it shows: itself, or for an alias the original if that is live. */
  get original(): LiveNode | null {
    return this.follow(['alias']);
  }

  /** Those of its listed child pages that were fetched, in order. */
  get children(): LiveNode[] {
    return (this.listed ??= this.view.childrenOf(this, 'page'));
  }

  get childrenCount(): number {
    return this.view.countOf(this) ?? this.children.length;
  }

  get blocks(): LiveNode[] {
    return this.view.childrenOf(this, 'block');
  }

  /** The listed children of its parent that were fetched, itself among them if it is listed. */
  get siblings(): LiveNode[] {
    return this.above?.children ?? [];
  }

  /** Those that the visitor may see, the topmost first. */
  get ancestors(): LiveNode[] {
    const ancestors: LiveNode[] = [];
    for (let node = this.above; node; node = node.above)
      if (node.sight.isShown) ancestors.push(node);
    return ancestors.reverse();
  }

  private follow(types: string[], seen = new Set<string>()): LiveNode | null {
    const { target } = this;
    if (!types.includes(this.type) || target === null || !nodeId.safeParse(target).success)
      return this;
    return seen.has(target)
      ? null
      : (this.view.node(target)?.follow(types, seen.add(target)) ?? null);
  }
}
