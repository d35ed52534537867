import type { ClientSession, mongo } from 'mongoose';
import type { Principal, TreeRights } from '#access';
import { InvalidInput, NotFound, nodeId } from '#contracts';
import type { Project } from '#project';
import type { ContentType, Schema, TreeRef } from '#schema';
import type { ContentStore } from './content-store.js';
import type { NodeDoc, Place, TreeDoc } from './documents.js';

export interface Located {
  node: NodeDoc;
  /** The parent first, the root last. */
  ancestors: Place[];
}

export function isInTrash({ node, ancestors }: { node: Place; ancestors: Place[] }): boolean {
  return node.deletedAt !== null || ancestors.some((place) => place.deletedAt !== null);
}

/** One tree at one moment, for one actor. Whatever it has loaded, it does not load again. */
export class TreeSnapshot {
  protected readonly places = new Map<string, Place>();
  protected readonly whole = new Set<string>();
  protected readonly idByKey = new Map<string, string | null>();

  constructor(
    readonly store: ContentStore,
    readonly session: ClientSession,
    readonly tree: TreeDoc,
    readonly project: Project,
    readonly principal: Principal,
  ) {}

  get rights(): TreeRights {
    return this.principal.in(this.tree._id);
  }

  get schema(): Schema {
    return this.project.schema;
  }

  get ref(): TreeRef {
    return { key: this.tree._id, kind: this.tree.settings.kind };
  }

  /** Undefined for one that the project no longer declares. */
  typeOf(key: string): ContentType | undefined {
    return this.schema.typeIn(this.ref, key);
  }

  get rootId(): string {
    return this.tree.settings.rootId;
  }

  /** The locale that a request names, or the default one. */
  locale(asked: string | undefined): string {
    const { locales } = this.tree.settings;
    const locale = asked ?? locales[0];
    if (locale !== undefined && locales.includes(locale)) return locale;
    throw InvalidInput.at('locale', `"${asked}" is not one of the tree's: ${locales.join(', ')}`);
  }

  /** By id or key, wherever it is. */
  async find(ref: string): Promise<Located | null> {
    const byId = nodeId.safeParse(ref).success ? await this.byId(ref) : null;
    const node = byId ?? (await this.byKey(ref));
    return node && { node, ancestors: await this.ancestorsOf(node) };
  }

  async require(ref: string): Promise<Located> {
    const located = await this.find(ref);
    if (!located) throw new NotFound(`The tree "${this.tree._id}" has no node "${ref}".`);
    if (isInTrash(located)) throw new NotFound(`The node "${ref}" is in the trash.`);
    return located;
  }

  async byKey(key: string): Promise<NodeDoc | null> {
    if (!this.idByKey.has(key)) await this.load({ key });
    const id = this.idByKey.get(key);
    return id ? this.byId(id) : null;
  }

  /** Loads many at once, so that `byKey` needs no query for them. */
  async preload(keys: readonly string[]): Promise<void> {
    for (const key of keys) if (!this.idByKey.has(key)) this.idByKey.set(key, null);
    await this.loadAll({ key: { $in: keys } });
  }

  async preloadIds(ids: readonly string[]): Promise<void> {
    const missing = [...new Set(ids)].filter((id) => !this.whole.has(id));
    if (missing.length > 0) await this.loadAll({ _id: { $in: missing } });
  }

  /** Without asking MongoDB. */
  loaded(id: string): NodeDoc | undefined {
    return this.whole.has(id) ? (this.places.get(id) as NodeDoc) : undefined;
  }

  async ancestorsOf({ parentId }: Place): Promise<Place[]> {
    const ancestors: Place[] = [];
    for (let id = parentId; id !== null;) {
      if (!this.places.has(id)) await this.load({ _id: id });
      const place = this.places.get(id);
      if (!place) throw new Error(`The ancestor ${id} is missing.`);
      ancestors.push(place);
      id = place.parentId;
    }
    return ancestors;
  }

  /** A node and its ancestors, the nearest first, as far as they are loaded. */
  pathOf(place: Place): Place[] {
    const path = [place];
    for (
      let at = this.places.get(place.parentId ?? '');
      at;
      at = this.places.get(at.parentId ?? '')
    )
      path.push(at);
    return path;
  }

  /** The ids of a node and of its ancestors, which must be loaded. */
  lineageOf(place: Place): string[] {
    const lineage = this.pathOf(place).map(({ _id }) => _id);
    if (lineage.at(-1) !== this.rootId) throw new Error(`${place._id} lacks an ancestor.`);
    return lineage;
  }

  /** Those of the nodes that are in this tree. Their ancestors are loaded, by a query per level. */
  async placesOf(ids: readonly string[]): Promise<Place[]> {
    const seen = new Set(ids);
    for (let level = [...seen]; level.length > 0;) {
      const missing = level.filter((id) => !this.places.has(id));
      if (missing.length > 0) await this.loadPlaces({ _id: { $in: missing } });
      const above = new Set(level.flatMap((id) => this.places.get(id)?.parentId ?? []));
      level = [...above].filter((id) => !seen.has(id));
      for (const id of level) seen.add(id);
    }
    return [...new Set(ids)]
      .flatMap((id) => this.places.get(id) ?? [])
      .filter((place) => this.pathOf(place).at(-1)?._id === this.rootId);
  }

  /** Those that are not in the trash. */
  async childrenOf(parents: readonly Place[]): Promise<Place[]> {
    if (parents.length === 0) return [];
    const found = await this.loadPlaces({ parentId: { $in: parents.map(({ _id }) => _id) } });
    return found.filter(({ deletedAt }) => deletedAt === null);
  }

  /** For a node that a query has brought. */
  adopt(node: NodeDoc): void {
    // What is known already wins: it may hold changes that are not written yet.
    if (!this.whole.has(node._id)) this.remember({ ...node, ...this.places.get(node._id) });
  }

  protected remember(node: NodeDoc, formerKey?: string): void {
    this.places.set(node._id, node);
    this.whole.add(node._id);
    if (formerKey !== undefined) this.idByKey.set(formerKey, null);
    if (node.key !== undefined) this.idByKey.set(node.key, node._id);
  }

  private async byId(id: string): Promise<NodeDoc | null> {
    if (!this.whole.has(id)) await this.load({ _id: id });
    return this.loaded(id) ?? null;
  }

  private async loadAll(filter: mongo.Filter<NodeDoc>): Promise<void> {
    const nodes = this.store.nodes.find(
      { ...filter, rootId: this.rootId },
      { session: this.session, batchSize: 2000 },
    );
    for await (const node of nodes) this.adopt(node);
  }

  /** A node and all its ancestors, in one query. */
  private async load(match: { _id: string } | { key: string }): Promise<void> {
    const ancestry = {
      from: 'places',
      startWith: '$parentId',
      connectFromField: 'parentId',
      connectToField: '_id',
      as: 'ancestors',
    };
    const [found] = await this.store.nodes
      .aggregate<NodeDoc & { ancestors: Place[] }>(
        [{ $match: { ...match, rootId: this.rootId } }, { $graphLookup: ancestry }],
        { session: this.session },
      )
      .toArray();
    if (!found) return;
    const { ancestors, ...node } = found;
    this.adopt(node);
    for (const place of ancestors)
      if (!this.places.has(place._id)) this.places.set(place._id, place);
  }

  private async loadPlaces(filter: mongo.Filter<Place>): Promise<Place[]> {
    const options = { session: this.session, batchSize: 10_000 };
    return (await this.store.places.find(filter, options).toArray()).map((place) => {
      if (!this.places.has(place._id)) this.places.set(place._id, place);
      return this.places.get(place._id) ?? place;
    });
  }
}
