import type { IncomingMessage } from 'node:http';
import type { Redis } from 'ioredis';
import Negotiator from 'negotiator';
import { InvalidInput, type TreeSettings } from '#contracts';
import { NestedStore, ReadTags, TreeReader, TreeUnavailable, tagOf } from '#read-model';
import type { Schema } from '#schema';
import type { Freshness, Probe } from './freshness.js';

/** What all visits share. */
export interface Grounds {
  redis: Redis;
  freshness: Freshness;
  schema: Schema;
  maxNodes: number;
}

/** One request to one tree. It notes what the answer comes to depend on. */
export class Visit {
  readonly settings: TreeSettings;
  readonly nodeCount: number;
  readonly tags: ReadTags;
  readonly nested: NestedStore;
  /** Where each tree that it reads stood before the read. */
  readonly stamps = new Map<string, Probe>();
  variesByLanguage = false;

  constructor(
    private readonly grounds: Grounds,
    readonly tree: string,
    stamp: Probe,
    private readonly request: IncomingMessage,
    private readonly askedLocale: string | undefined,
  ) {
    const { state } = stamp;
    if (!state?.settings || state.settings.deleted) throw new TreeUnavailable(tree);
    [this.settings, this.nodeCount] = [state.settings, state.nodes];
    this.tags = new ReadTags(tree);
    this.nested = new NestedStore(grounds.redis);
    this.stamps.set(tree, stamp);
  }

  get schema(): Schema {
    return this.grounds.schema;
  }

  /** That of `?_locale=`, else the visitor's language where that may decide, else the default. */
  locale(byLanguage = true): string {
    const { locales } = this.settings;
    if (this.askedLocale !== undefined) {
      if (locales.includes(this.askedLocale)) return this.askedLocale;
      throw InvalidInput.at('_locale', `Is not one of: ${locales.join(', ')}`);
    }
    const [first = ''] = locales;
    if (!byLanguage || locales.length === 1) return first;
    this.variesByLanguage = true;
    const languages = locales.map((locale) => locale.replaceAll('_', '-'));
    const preferred = new Negotiator(this.request).language(languages);
    return locales[languages.indexOf(preferred ?? '')] ?? first;
  }

  reader(locale = this.locale()): TreeReader {
    return new TreeReader(this.grounds.redis, this.tree, locale, this.tags, this.grounds.maxNodes);
  }

  /** For any tree, in the locale if it has that. Null if the tree does not exist. */
  async readerOf(tree: string, locale: string): Promise<TreeReader | null> {
    if (tree === this.tree) return this.reader(locale);
    const { redis, freshness, maxNodes } = this.grounds;
    const stamp = this.stamps.get(tree) ?? (await freshness.probe(tree));
    this.stamps.set(tree, stamp);
    // Another tree gets two wide tags, which keeps the header short.
    this.tags.add(tagOf.tree(tree));
    this.tags.add(tagOf.anyChange(tree));

    const settings = stamp.state?.settings;
    if (!settings && (stamp.catalog.trees.has(tree) || !stamp.catalog.complete))
      throw new TreeUnavailable(tree);
    if (!settings || settings.deleted) return null;
    const at = settings.locales.includes(locale) ? locale : (settings.locales[0] ?? locale);
    return new TreeReader(redis, tree, at, new ReadTags(tree), maxNodes);
  }
}
