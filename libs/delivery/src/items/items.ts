import {
  GLOBAL_SETTINGS_KEY,
  type Item,
  type JsonObject,
  MEDIA_TREE,
  type MediaDocument,
  SETTINGS_TREE,
  type Summary,
  nodeId,
  siteSettingsKey,
} from '#contracts';
import { escapeHtml } from '#hierarchy';
import { type LiveNode, pascalCase } from '#read-model';
import { Hooks } from '../project/hooks.js';
import { Lists } from '../reading/lists.js';
import { Loader } from '../reading/loader.js';
import type { Visit } from '../serving/visit.js';
import { documentOf } from './media.js';
import { referenceTo } from './reference.js';
import { shownFieldsOf } from './shown-fields.js';
import { listIn, objectIn, resolverOf } from './values.js';

export type Renderable = Item | Summary | MediaDocument | null;

/** From here on a node is its summary, so that references cannot pull in a whole site. */
const SUMMARY_DEPTH = 2;

/**
 * Turns the nodes of one answer into what is sent. The page and its blocks are at depth 0, what
 * they refer to or list at depth 1. All that one depth needs is loaded in one round trip.
 */
export class Items {
  readonly loader: Loader;
  readonly lists: Lists;
  readonly hooks: Hooks;
  private readonly rendered = new Map<string, Promise<Item>>();
  private ofSettings: Promise<LiveNode[]> | undefined;

  constructor(
    readonly visit: Visit,
    readonly locale: string,
    readonly page: LiveNode | null = null,
    /** For templates, which print only that unescaped. */
    readonly asMarkup: (html: string) => unknown = (html) => html,
  ) {
    this.loader = new Loader(visit, locale);
    this.hooks = new Hooks(this);
    this.lists = new Lists(visit, locale, this.loader, (query, source) =>
      this.hooks.amend(query, source),
    );
  }

  /** Below the summaries' depth the node must have its body. */
  async render(node: LiveNode, depth: number): Promise<Renderable> {
    if (node.view.tree === MEDIA_TREE && node.type !== 'folder') return this.document(node.id);
    return depth >= SUMMARY_DEPTH ? referenceTo(this.visit, node) : this.item(node, depth);
  }

  item(node: LiveNode, depth: number): Promise<Item> {
    const key = `${node.id} ${depth}`;
    const item = this.rendered.get(key) ?? this.make(node, depth);
    this.rendered.set(key, item);
    return item;
  }

  all(nodes: LiveNode[], depth: number): Promise<Item[]> {
    return Promise.all(nodes.map((node) => this.item(node, depth)));
  }

  async document(id: unknown): Promise<MediaDocument | null> {
    const node =
      nodeId.safeParse(id).success && (await this.loader.node(MEDIA_TREE, String(id), 'body'));
    return node ? documentOf(node, this.visit.grounds.project.extensions.imageFormats) : null;
  }

  /** The site's over the global ones. One that is not translated comes from a default locale. */
  async settings(depth = 0): Promise<JsonObject> {
    const all = await Promise.all(
      (await this.settingsNodes()).map((node) => this.fieldsOf(node, depth)),
    );
    return Object.assign({}, ...all) as JsonObject;
  }

  settingsNodes(): Promise<LiveNode[]> {
    const { settings, grounds } = this.visit;
    const { global, site } = grounds.project.schema.settings;
    if (global.properties.length + site.properties.length === 0) return Promise.resolve([]);
    // No tree has the locale "", which therefore stands for the default of the settings.
    const wanted = ['', settings.locales[0] ?? '', this.locale];
    const locales = wanted.map((at) => this.visit.readerOf(SETTINGS_TREE, at)?.locale ?? '');
    const load = (key: string): Promise<LiveNode | null>[] =>
      locales
        .filter((at, n) => at !== locales[n + 1])
        .map((at) => this.loader.node(SETTINGS_TREE, key, 'body', at));
    const all = [GLOBAL_SETTINGS_KEY, siteSettingsKey(settings.rootId)].flatMap(load);
    return (this.ofSettings ??= Promise.all(all).then((nodes) =>
      nodes.filter((node) => node !== null),
    ));
  }

  /** The description as HTML and the image that stand for a node. */
  async teaserOf(
    node: LiveNode,
  ): Promise<{ description: string | null; image: MediaDocument | null }> {
    const fields = shownFieldsOf(this.visit, node);
    const properties = (node.original && this.visit.typeOf(node.original)?.properties) ?? [];
    const [text, image] = ['description', 'image'].map((role) =>
      properties.find(({ search }) => search?.role === role),
    );
    const seo = objectIn(fields.seo);
    const [own, { id, ids }] = [text && fields[text.name], objectIn(image && fields[image.name])];
    const plain = own ?? seo.description;
    const html = text?.type === 'text_editor' && own && text.rules.toPublic?.(own, () => null);
    return {
      description:
        typeof html === 'string' ? html : typeof plain === 'string' ? escapeHtml(plain) : null,
      image: await this.document(id ?? listIn(ids)[0] ?? seo.imageId),
    };
  }

  private async fieldsOf(node: LiveNode, depth: number): Promise<JsonObject> {
    const owner = node.original ?? node;
    const pending: Promise<unknown>[] = [];
    let trees: Record<string, string> | undefined;
    const fields = shownFieldsOf(this.visit, node, (holder, property) => {
      const value = holder[property.name];
      const resolve = resolverOf(property, value);
      const marked = (shown: unknown): unknown =>
        property.type === 'text_editor' && typeof shown === 'string' && shown !== ''
          ? this.asMarkup(shown)
          : shown;
      if (!resolve) return void (holder[property.name] = marked(value));
      trees ??= owner.view.bodyOf(owner).references;
      const resolving = resolve({ items: this, owner, trees, depth, property, value });
      pending.push(resolving.then((resolved) => (holder[property.name] = marked(resolved))));
    });
    if (pending.length > 0) await Promise.all(pending);
    return fields;
  }

  /** Roadiz's shape, where a type's fields stand beside the node's own members. */
  private async make(node: LiveNode, depth: number): Promise<Item> {
    const [fields, virtual] = await Promise.all([
      this.fieldsOf(node, depth),
      this.hooks.serialize(node, depth),
    ]);
    const { parentId, key, visible, tags, role } = node.outline;
    if (role === 'block') this.visit.lastsAs(node);
    const { original } = node;
    const { url, ...summary } = referenceTo(this.visit, node);
    const seo = objectIn(fields.seo);
    const firstText = (...values: unknown[]): string | undefined =>
      values.find((value) => typeof value === 'string' && value.trim() !== '') as
        string | undefined;
    const own: Item = {
      ...summary,
      ...(role === 'page' && { url }),
      ...(original &&
        original !== node && {
          '@type': pascalCase(original.type),
          aliasOf: referenceTo(this.visit, original),
        }),
      ...{ parentId, visible, tags, attributes: node.view.bodyOf(node).attributes },
      ...{ publishedAt: node.publishedAt, modifiedAt: node.modifiedAt },
      metaTitle: firstText(seo.title, fields.metaTitle) ?? node.title,
      metaDescription: firstText(seo.description, fields.metaDescription),
      noIndex: seo.noIndex === true || fields.noIndex === true,
      node: {
        '@id': `${summary['@id']}#node`,
        '@type': 'Node',
        nodeName: key ?? node.slug,
        visible,
      },
      translation: { locale: node.locale },
    };
    // A property named like one of the node's own members is only found under `fields`.
    const shadowed = Object.entries(fields).filter(([name]) => name in own || name === 'url');
    return {
      ...own,
      ...fields,
      ...own,
      ...(role === 'block' && { url: undefined }),
      ...(shadowed.length > 0 && { fields: Object.fromEntries(shadowed) }),
      ...virtual,
    };
  }
}
