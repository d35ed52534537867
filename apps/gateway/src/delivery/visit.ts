import type { IncomingMessage } from 'node:http';
import type { Redis } from 'ioredis';
import Negotiator from 'negotiator';
import { ModelMissing, type Policy } from '#access';
import { InvalidInput, type TreeSettings } from '#contracts';
import {
  type Clearance,
  type LiveNode,
  NestedStore,
  ReadTags,
  TreeReader,
  TreeUnavailable,
  tagOf,
} from '#read-model';
import type { Schema } from '#schema';
import type { Visitor } from '../visitors/visitor.js';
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
  /** The request's headers that could have led to another answer. */
  readonly variesBy = new Set<string>();
  /** Whether the answer is for this visitor alone. */
  isPrivate: boolean;
  private readonly policy: Policy;

  constructor(
    private readonly grounds: Grounds,
    readonly tree: string,
    stamp: Probe,
    private readonly request: IncomingMessage,
    private readonly askedLocale: string | undefined,
    readonly visitor: Visitor,
  ) {
    const { state, policy } = stamp;
    if (!policy) throw new ModelMissing();
    [this.policy, this.isPrivate] = [policy, visitor.hasSecret];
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
    this.variesBy.add('Accept-Language');
    const languages = locales.map((locale) => locale.replaceAll('_', '-'));
    const preferred = new Negotiator(this.request).language(languages);
    return locales[languages.indexOf(preferred ?? '')] ?? first;
  }

  reader(locale = this.locale()): TreeReader {
    const { grounds, tree, tags } = this;
    this.visitor.requirePreviewOf(tree, locale);
    const clearance = this.clearance(tree, locale);
    return new TreeReader(grounds.redis, tree, locale, tags, grounds.maxNodes, clearance);
  }

  /** Names the node that the answer is about. No cache keeps one that a realm covers. */
  about(node: LiveNode): LiveNode {
    this.isPrivate ||= node.sight.realms.length > 0;
    return node;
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
    return new TreeReader(redis, tree, at, new ReadTags(tree), maxNodes, this.clearance(tree, at));
  }

  private clearance(tree: string, locale: string): Clearance {
    const clearance = this.visitor.clearance(this.policy, tree, locale);
    if (clearance.realms.size > 0) this.variesBy.add('Authorization');
    this.isPrivate ||= clearance.commonView === null;
    return clearance;
  }
}
