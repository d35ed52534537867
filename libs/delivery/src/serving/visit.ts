import type { IncomingMessage } from 'node:http';
import type { Redis } from 'ioredis';
import Negotiator from 'negotiator';
import { ModelMissing, type Policy } from '#access';
import {
  InvalidInput,
  type SiteQuery,
  type TreeSettings,
  languageTag,
  localeAtHost,
  localePrefix,
  pathSegments,
} from '#contracts';
import { type Config, type Logger, type Origin, corked } from '#platform';
import type { Project } from '#project';
import {
  type CatalogSnapshot,
  Clearance,
  type Dispatch,
  type LiveNode,
  NestedStore,
  ReadTags,
  type Room,
  TreeReader,
  TreeUnavailable,
  type TreeState,
  type Unsaved,
  tagOf,
} from '#read-model';
import { type ContentType, secondsToCache } from '#schema';
import { Audience } from '../audiences/audience.js';
import type { Visitor } from '../visitors/visitor.js';
import { confirmRead, realmsMark } from './confirm-read.js';
import type { Freshness, Probe } from './freshness.js';

/** What all visits share. */
export interface Grounds {
  redis: Redis;
  freshness: Freshness;
  project: Project;
  config: Config;
  logger: Logger;
}

export function markOf({ catalog, state, policy }: Probe, tree: string): string {
  return `${catalog.version} ${state?.build} ${state?.version} ${realmsMark(policy, tree)}`;
}

/** One request to one tree. It notes what the answer comes to depend on. */
export class Visit {
  readonly state: TreeState;
  readonly settings: TreeSettings;
  readonly tags: ReadTags;
  readonly nested: NestedStore;
  readonly origin: Origin;
  readonly audience = new Audience(this);
  /** Where each tree that it reads stood before the read. */
  readonly stamps = new Map<string, Probe>();
  /** The request's headers that could have led to another answer. */
  readonly variesBy = new Set<string>();
  /** Whether the answer is for this visitor alone. */
  isPrivate: boolean;
  /** Set if the answer may go stale with no purge. */
  expiresInSeconds: number | undefined;
  /** For a preview: what an editor has typed into a node of this tree. */
  unsaved: Unsaved | undefined;
  private readonly lifetimes: { page?: number; block?: number } = {};
  private readonly policy: Policy;
  private readonly probes = new Map<string, Promise<void>>();
  private boarding: (() => void)[] | undefined;

  constructor(
    readonly grounds: Grounds,
    readonly tree: string,
    private readonly stamp: Probe,
    readonly request: IncomingMessage,
    readonly asked: SiteQuery,
    readonly visitor: Visitor,
    readonly room?: Room,
  ) {
    const { state, policy } = stamp;
    if (!policy) throw new ModelMissing();
    if (!state?.settings || state.settings.deleted) throw new TreeUnavailable(tree);
    [this.state, this.settings] = [state, state.settings];
    [this.policy, this.isPrivate] = [policy, visitor.hasSecret];
    this.tags = new ReadTags(tree);
    this.nested = new NestedStore(grounds.redis);
    this.stamps.set(tree, stamp);
    this.tags.add(tagOf.url(tree, request.url ?? ''));
    this.origin = grounds.config.proxies.originOf(request);
    // An answer that a visitor's own header has shaped must be kept apart from the others.
    for (const header of this.origin.headers) this.variesBy.add(header);
  }

  get catalog(): CatalogSnapshot {
    return this.stamp.catalog;
  }

  get protocol(): string {
    return (
      this.origin.protocol ??
      (this.grounds.config.env.COPPICE_PUBLIC_URL?.startsWith('https:') ? 'https' : 'http')
    );
  }

  /** Whether it comes through our VCL, which sets these headers whatever a visitor has sent. */
  get isBehindVarnish(): boolean {
    const isSaid = String(this.request.headers['surrogate-capability']).startsWith('coppice=');
    return (
      isSaid &&
      this.proxyKinds.includes('varnish') &&
      this.grounds.config.proxies.haveSent(this.request)
    );
  }

  /** That of whoever is logged in. Even null is not for a shared cache, which would give it to members too. */
  userName(): string | null {
    this.isPrivate = true;
    return this.visitor.userName;
  }

  /** What all that it has read can be told from a later state by. */
  marks(): [tree: string, mark: string][] {
    return [...this.stamps].map(([tree, stamp]) => [tree, markOf(stamp, tree)]);
  }

  /** That of a path's prefix, else as `locale` has it. */
  localeAt(path: string): string {
    const [prefix] = pathSegments(path);
    return (
      this.settings.locales.slice(1).find((locale) => localePrefix(locale) === prefix) ??
      this.locale(false)
    );
  }

  /** For what is shared between visitors. It leaves no tag and no stamp. */
  anonymousReaderOf(tree: string): TreeReader | null {
    const { trees, complete } = this.catalog;
    const locale = trees.get(tree)?.settings?.locales[0];
    if (locale === undefined && (trees.has(tree) || !complete)) throw new TreeUnavailable(tree);
    const { redis, config } = this.grounds;
    const clearance = Clearance.ofAnyone(this.policy.realmsIn(tree));
    return locale === undefined
      ? null
      : new TreeReader(
          redis,
          tree,
          locale,
          new ReadTags(tree),
          config.limits.responseNodes,
          clearance,
        );
  }

  get proxyKinds(): string[] {
    return this.stamp.catalog.proxyKinds;
  }

  /** Undefined for a tree that does not exist. */
  kindOf(tree: string): TreeSettings['kind'] | undefined {
    return this.stamp.catalog.trees.get(tree)?.settings?.kind;
  }

  /** Undefined for one that the project no longer declares. */
  typeOf({ view, type }: LiveNode): ContentType | undefined {
    return this.grounds.project.schema.typeIn({ key: view.tree, kind: view.settings.kind }, type);
  }

  /** That of `?_locale=` or the host, else the visitor's language where that may decide, else the default. */
  locale(byLanguage = true): string {
    const { locales: all, localeHosts } = this.settings;
    const named = this.asked._locale ?? localeAtHost(this.settings, this.origin.hostname);
    if (named !== undefined) {
      if (all.includes(named)) return named;
      throw InvalidInput.at('_locale', `Is not one of: ${all.join(', ')}`);
    }
    const locales = all.filter((locale, n) => n === 0 || !localeHosts?.[locale]);
    const [first = ''] = locales;
    if (!byLanguage || locales.length === 1) return first;
    this.variesBy.add('Accept-Language');
    const languages = locales.map(languageTag);
    const preferred = new Negotiator(this.request).language(languages);
    return locales[languages.indexOf(preferred ?? '')] ?? first;
  }

  /** Names the node that the answer is about. No cache keeps one that a realm covers. */
  about(node: LiveNode): LiveNode {
    this.isPrivate ||= node.sight.realms.length > 0;
    return node;
  }

  /** How long a shared cache may keep the answer. */
  get maxAge(): number {
    const usual = this.lifetimes.page ?? this.grounds.config.env.COPPICE_PROXY_TTL_SECONDS;
    return this.isPrivate
      ? 0
      : Math.min(usual, this.lifetimes.block ?? usual, this.expiresInSeconds ?? usual);
  }

  /** The lifetime of a page's type takes the place of the usual one, and a block's can shorten it. */
  lastsAs(node: LiveNode): void {
    const lifetime = this.typeOf(node)?.cacheLifetime;
    if (!lifetime) return;
    const seconds = secondsToCache(lifetime, new Date());
    const role = node.outline.role === 'block' ? 'block' : 'page';
    this.lifetimes[role] = Math.min(seconds, this.lifetimes[role] ?? seconds);
    if ('cron' in lifetime) this.expiresIn(seconds);
  }

  expiresIn(seconds: number): void {
    const whole = Math.max(0, Math.floor(seconds) || 0);
    this.expiresInSeconds = Math.min(this.expiresInSeconds ?? Infinity, whole);
  }

  /** For the request's own tree. */
  reader(locale = this.locale()): TreeReader {
    this.visitor.requirePreviewOf(this.tree, locale);
    return this.readerIn(this.tree, locale);
  }

  /**
   * For any tree, in the locale if it has that. Null if the tree does not exist. All that such
   * readers are asked in one turn goes to Redis together.
   */
  readerOf(tree: string, locale: string): TreeReader | null {
    const { trees, complete } = this.stamp.catalog;
    const settings = tree === this.tree ? this.settings : trees.get(tree)?.settings;
    this.tags.in(tree);
    if (!settings && (trees.has(tree) || !complete)) throw new TreeUnavailable(tree);
    if (!settings || settings.deleted) return null;
    const at = settings.locales.includes(locale) ? locale : (settings.locales[0] ?? locale);
    return this.readerIn(tree, at, async (send) => {
      const [, reply] = await this.together(() => Promise.all([this.probe(tree), send()]));
      return reply;
    });
  }

  clearance(tree: string, locale: string): Clearance {
    const clearance = this.visitor.clearance(this.policy, tree, locale);
    if (clearance.realms.size > 0) this.variesBy.add('Authorization');
    this.isPrivate ||= clearance.commonView === null;
    return clearance.admitting(this.audience.admits);
  }

  /** Runs `flush` at the end of the turn, with the socket corked. */
  readonly atEndOfTurn = (flush: () => void): void => {
    if (!this.boarding) setImmediate(() => this.depart());
    (this.boarding ??= []).push(flush);
  };

  private depart(): void {
    corked(this.grounds.redis, () => {
      // A flush can add another, which leaves in the same packet.
      for (const flush of this.boarding ?? []) flush();
    });
    this.boarding = undefined;
  }

  private together<Reply>(send: () => Promise<Reply>): Promise<Reply> {
    return new Promise((resolve) => this.atEndOfTurn(() => resolve(send())));
  }

  /** Sent ahead of the tree's first read, so what is read is at least as new. */
  private probe(tree: string): Promise<void> | undefined {
    if (tree !== this.tree && !this.probes.has(tree)) {
      const probing = this.grounds.freshness.probeNow(tree).then((stamp) => {
        if (!stamp.state) throw new TreeUnavailable(tree);
        this.stamps.set(tree, stamp);
      });
      this.probes.set(tree, probing);
    }
    return this.probes.get(tree);
  }

  private readerIn(tree: string, locale: string, dispatch?: Dispatch): TreeReader {
    const { grounds, policy, stamps, unsaved, room } = this;
    const { redis, config, freshness } = grounds;
    const [tags, clearance] = [this.tags.in(tree), this.clearance(tree, locale)];
    return new TreeReader(redis, tree, locale, tags, config.limits.responseNodes, clearance, {
      dispatch,
      unsaved,
      room,
      confirm: (seen) => confirmRead(freshness, { tree, policy, before: stamps.get(tree), seen }),
    });
  }
}
