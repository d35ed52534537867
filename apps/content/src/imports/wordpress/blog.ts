import {
  MEDIA_TREE,
  type JsonObject,
  type PortableNode,
  type PortableTranslation,
  normalizedPath,
  slug as slugSchema,
} from '#contracts';
import type { ContentType } from '#schema';
import {
  type Listed,
  type WordPressFile,
  type WpEntry,
  type WpItem,
  isDiscarded,
  metaOf,
  sharedKey,
} from '#tree-file';
import { deriveSlug } from '../../slugs/derive-slug.js';
import type { TreeSnapshot } from '../../store/tree-snapshot.js';
import { type Bundle, derivedId } from '../bundles/bundle.js';
import type { LeftOut } from '../plan.js';

/** What a node is made of. WordPress has one language, so it has one translation. */
export interface Content {
  type: ContentType;
  title: string;
  slug?: string;
  fields?: JsonObject;
  tags?: string[];
  attributes?: JsonObject;
  visible?: boolean;
  state?: Partial<PortableTranslation>;
  createdAt?: string | null;
}

/** The path of a file below the uploads folder, whatever size of it an address names. */
const uploadOf = (address: string): string =>
  normalizedPath(address)
    .split('/')
    .slice(-3)
    .join('/')
    .replace(/(-\d+x\d+|-scaled)(\.\w+)$/, '$2');

/** One WordPress site while it is turned into a bundle. */
export class Blog {
  readonly bundle: Bundle;
  /** The pages and posts, by their id in WordPress. */
  readonly entries: Map<string, WpEntry>;
  readonly mediaIds = new Map<string, string>();
  private readonly makers: (() => PortableNode)[] = [];
  private readonly uploads = new Map<string, string>();
  private readonly permalinks = new Map<string, string>();
  private last: [at: number, item: WpItem] | undefined;

  constructor(
    readonly file: WordPressFile,
    readonly site: TreeSnapshot,
    private readonly locale: string,
    readonly leftOut: LeftOut,
  ) {
    const header = { tree: site.tree._id };
    this.bundle = {
      header,
      listed: [],
      nodeAt: (at) => this.makers[at]!(),
      outside: [],
      realms: [],
      isForeign: true,
    };
    const own = file.entries.filter(
      (entry) => ['page', 'post'].includes(entry.type) && !isDiscarded(entry),
    );
    this.entries = new Map(own.map((entry) => [entry.id, entry]));
    for (const { id, link } of own) this.permalinks.set(this.pathOf(link) ?? '/', id);
    this.permalinks.delete('/');
  }

  /** Tells one blog from another, whose ids are the same. */
  get address(): string {
    return this.file.site.url.replace(/^https?:\/\/(www\.)?|\/+$/g, '');
  }

  /** An item is read once for all its comments. */
  itemOf({ at }: WpEntry): WpItem {
    if (this.last?.[0] !== at) this.last = [at, this.file.itemAt(at)];
    return this.last[1];
  }

  idOf(name: string): string {
    return derivedId(['wordpress', this.site.tree._id, name]);
  }

  rootOf(tree: TreeSnapshot): string {
    const {
      rootId: id,
      tree: { _id },
    } = tree;
    if (!this.bundle.outside.some((node) => node.id === id))
      this.bundle.outside.push({ kind: 'outside', tree: _id, id, key: null, isRoot: true });
    return id;
  }

  /** The content is made only when it is needed. */
  add(tree: TreeSnapshot, place: Omit<Listed, 'tree'>, make: () => Content): void {
    const { id, parentId, key } = place;
    const { locales } = tree.tree.settings;
    const locale = locales.includes(this.locale) ? this.locale : locales[0]!;
    this.bundle.listed.push({ ...place, tree: tree.tree._id });
    this.makers.push(() => {
      const {
        type,
        title: full,
        slug = '',
        fields = {},
        tags = [],
        attributes = {},
        visible = true,
        state,
        createdAt,
      } = make();
      const title = full.slice(0, 2000).toWellFormed().trim() || '(no title)';
      const working = {
        type: type.key,
        title,
        slug: slugSchema.safeParse(slug).data ?? deriveSlug(slug || title),
        fields: this.declared(type, fields, id),
      };
      const times = { publishedAt: null, publishAt: null, unpublishAt: null, formerUrls: [] };
      const translations = {
        [locale]: { status: 'published' as const, working, ...times, ...state },
      };
      const shared = {
        type: type.key,
        visible,
        tags,
        attributes,
        createdAt: createdAt ?? new Date().toISOString(),
      };
      return { kind: 'node', tree: tree.tree._id, id, parentId, key, ...shared, translations };
    });
  }

  /** The path of an address of this site. */
  pathOf(address: string): string | undefined {
    const base = URL.canParse(this.file.site.url) ? this.file.site.url : 'http://blog.invalid';
    const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
    const hostOf = ({ host }: URL): string => host.replace(/^www\./, '');
    const isOwn = url && hostOf(url) === hostOf(new URL(base)) && /^(\/|https?:)/i.test(address);
    return isOwn ? normalizedPath(url.pathname) : undefined;
  }

  /** The node that an address of the old site stands for. */
  nodeAt(address: string): string | undefined {
    const path = this.pathOf(address);
    const id = path && (/[?&](?:p|page_id)=(\d+)/.exec(address)?.[1] ?? this.permalinks.get(path));
    return id && this.entries.has(id) ? this.idOf(id) : undefined;
  }

  mediaAt(address: string): string | undefined {
    return this.uploads.get(uploadOf(address));
  }

  /** The command line has uploaded the attachments that it found, each under a key. */
  async findAttachments(media: TreeSnapshot): Promise<void> {
    const { store, session, rootId } = media;
    for (const entry of this.file.entries.filter(({ type }) => type === 'attachment')) {
      const key = sharedKey(this.site.tree._id, entry.id);
      const node = await store.nodes.findOne({ rootId, key, deletedAt: null }, { session });
      if (!node) {
        this.leftOut.add('attachments', 'their files were not found (--uploads)', entry.id);
        continue;
      }
      const item = this.itemOf(entry);
      this.mediaIds.set(entry.id, node._id);
      this.bundle.outside.push({
        kind: 'outside',
        tree: MEDIA_TREE,
        id: node._id,
        key,
        isRoot: false,
      });
      for (const address of [item.attachmentUrl, metaOf(item, '_wp_attached_file')])
        if (address) this.uploads.set(uploadOf(address), `/media/${node._id}`);
    }
  }

  private declared(type: ContentType, fields: JsonObject, id: string): JsonObject {
    const filled = Object.entries(fields).filter(
      ([, value]) => value && (!Array.isArray(value) || value.length > 0),
    );
    return Object.fromEntries(
      filled.filter(([name]) => {
        if (type.properties.some((property) => property.name === name)) return true;
        this.leftOut.add(`values of "${name}"`, `the type "${type.key}" has no such field`, id);
        return false;
      }),
    );
  }
}
