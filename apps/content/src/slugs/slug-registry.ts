import { Problem, type Version, localeChain, localePrefix } from '#contracts';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { deriveSlug } from './derive-slug.js';
import { slugKey, slugsHeldBy } from './url-history.js';

export class SlugTaken extends Problem {
  constructor(slug: string, locale: string, by: string) {
    const message = `"${slug}" is taken in ${locale} by ${by}`;
    super(409, 'slug-taken', `The slug ${message}.`, { errors: [{ path: 'slug', message }] });
  }
}

type Child = Pick<NodeDoc, '_id' | 'parentId' | 'reachable'>;

/** Who holds which slug, counting the changes of the command that are not written yet. */
export class SlugRegistry {
  private readonly holders = new Map<string, string | null>();

  constructor(private readonly edit: TreeEdit) {}

  async requireFree(node: Child, locale: string, slug: string): Promise<void> {
    const holder = await this.holder(node, locale, slug);
    if (holder) throw new SlugTaken(slug, locale, holder);
  }

  /** For a node that comes to a new parent, or back from the trash. */
  async requireAllFree(node: NodeDoc): Promise<void> {
    for (const [locale, slug] of slugsHeldBy(node)) await this.requireFree(node, locale, slug);
  }

  async isFree(node: Child, locale: string, slug: string): Promise<boolean> {
    return (await this.holder(node, locale, slug)) === null;
  }

  /** Doubles the suffix and then bisects, so many equal titles cost few queries. */
  async derive(node: Child, locale: string, title: string): Promise<string> {
    const isFree = (attempt: number): Promise<boolean> =>
      this.isFree(node, locale, deriveSlug(title, attempt));
    let [taken, free] = [0, 1];
    while (!(await isFree(free))) [taken, free] = [free, free * 2];
    while (free - taken > 1) {
      const middle = Math.floor((taken + free) / 2);
      if (await isFree(middle)) free = middle;
      else taken = middle;
    }
    return deriveSlug(title, free);
  }

  /** For when nobody is there to choose another: a slug that clashes gets a suffix. */
  async fitting(node: Child, locale: string, slug: string): Promise<string> {
    return (await this.isFree(node, locale, slug)) ? slug : this.derive(node, locale, slug);
  }

  async fitted(node: Child, locale: string, translation: TranslationDoc): Promise<TranslationDoc> {
    const fit = async (version: Version): Promise<Version> => {
      const slug = await this.fitting(node, locale, version.slug);
      return slug === version.slug ? version : { ...version, slug };
    };
    const { working, live } = translation;
    return { ...translation, working: await fit(working), live: live && (await fit(live)) };
  }

  async allFitted(node: NodeDoc): Promise<NodeDoc> {
    const translations: NodeDoc['translations'] = {};
    for (const [locale, translation] of Object.entries(node.translations)) {
      translations[locale] = await this.fitted(node, locale, translation);
    }
    return { ...node, translations };
  }

  async holderOf(parentId: string, locale: string, slug: string): Promise<string | null> {
    const key = slugKey(parentId, locale, slug);
    if (!this.edit.isNew(parentId)) await this.preload([key]);
    return this.holders.get(key) ?? null;
  }

  /** Looks many up at once. */
  async preload(keys: readonly string[]): Promise<void> {
    const { store, session } = this.edit;
    const unknown = new Set(keys.filter((key) => !this.holders.has(key)));
    if (unknown.size === 0) return;
    for (const key of unknown) this.holders.set(key, null);
    const holding = store.nodes.find(
      { slugKeys: { $in: [...unknown] } },
      { session, projection: { slugKeys: 1 } },
    );
    for await (const { _id, slugKeys = [] } of holding) {
      for (const key of slugKeys) if (unknown.has(key)) this.holders.set(key, _id);
    }
  }

  transfer(before: NodeDoc | null, after: NodeDoc): void {
    for (const key of before?.slugKeys ?? []) this.holders.set(key, null);
    for (const key of after.slugKeys ?? []) this.holders.set(key, after._id);
  }

  private async holder(
    { _id, parentId, reachable }: Child,
    locale: string,
    slug: string,
  ): Promise<string | null> {
    if (parentId === null || !reachable) return null;
    const { kind, rootId, locales, fallbacks } = this.edit.tree.settings;
    if (kind === 'site' && parentId === rootId && locale === locales[0]) {
      const other = locales.slice(1).find((candidate) => localePrefix(candidate) === slug);
      if (other) return `the home page of the locale ${other}`;
    }
    // Where one locale stands in for another, their slugs meet in the same URLs.
    const rivals = locales
      .map((at) => localeChain(fallbacks, at))
      .filter((chain) => chain.includes(locale));
    for (const at of new Set([locale, ...rivals.flat()])) {
      const holder = await this.holderOf(parentId, at, slug);
      if (holder && holder !== _id) return `the node ${holder}`;
    }
    return null;
  }
}
