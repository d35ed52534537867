import type { IncomingMessage } from 'node:http';
import type { Redis } from 'ioredis';
import Negotiator from 'negotiator';
import { InvalidInput, type TreeSettings } from '#contracts';
import { NestedStore, ReadTags, TreeReader } from '#read-model';

export interface Visited {
  tree: string;
  settings: TreeSettings;
  nodeCount: number;
}

/** One request to one tree. It notes what the answer comes to depend on. */
export class Visit {
  readonly tree: string;
  readonly settings: TreeSettings;
  readonly nodeCount: number;
  readonly tags: ReadTags;
  readonly nested: NestedStore;
  variesByLanguage = false;

  constructor(
    visited: Visited,
    private readonly request: IncomingMessage,
    private readonly askedLocale: string | undefined,
    private readonly redis: Redis,
    private readonly maxNodes: number,
  ) {
    ({ tree: this.tree, settings: this.settings, nodeCount: this.nodeCount } = visited);
    this.tags = new ReadTags(this.tree);
    this.nested = new NestedStore(redis);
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
    return new TreeReader(this.redis, this.tree, locale, this.tags, this.maxNodes);
  }
}
