import type { ClientSession, mongo } from 'mongoose';
import type { Principal } from '#access';
import {
  CONTENT_TOPIC,
  type Change,
  type ContentEvent,
  type Envelope,
  NODE_CHANGED,
  NODE_REMOVED,
  REDIRECTS_TREE,
  TRASH_TOPIC,
  TREE_CHANGED,
  type Topic,
  type TrashEvent,
  type TreeSettings,
} from '#contracts';
import { newEnvelope, toMessage } from '#messaging';
import type { Limits } from '#platform';
import type { Project } from '#project';
import { counted, splitLongRuns } from '../lists/child-runs.js';
import { Positions } from '../move/positions.js';
import { checkRedirects } from '../redirects/check-redirects.js';
import { requireMayChange } from '../rights/on-node.js';
import { keepSettingsIntact } from '../settings/keep-settings.js';
import { SlugRegistry } from '../slugs/slug-registry.js';
import { withUrls } from '../slugs/url-history.js';
import { withHistory } from '../versions/history.js';
import { affectsLive } from '../workflow/affects-live.js';
import { appliedAtOnce } from '../workflow/at-once.js';
import type { ContentStore } from './content-store.js';
import type { NodeDoc, Place, TreeDoc, VersionDoc } from './documents.js';
import { indexedOf } from './indexed.js';
import { stateOf } from './node-state.js';
import { TreeSnapshot } from './tree-snapshot.js';

/** The changes of one command. Each raises the revision and makes an event; `flush` writes all. */
export class TreeEdit extends TreeSnapshot {
  readonly now = new Date().toISOString();
  isImport = false;
  /** Only an upload may say which bytes a file has. */
  isUpload = false;
  job: Change['job'];
  readonly slugs = new SlugRegistry(this);
  readonly positions = new Positions(this);
  private readonly events: ContentEvent[] = [];
  private readonly trashEvents: TrashEvent[] = [];
  protected readonly versions: VersionDoc[] = [];
  protected readonly redirects: NodeDoc[] = [];
  protected readonly created = new Set<string>();
  protected readonly changed = new Set<string>();
  protected readonly recounted = new Set<string>();

  constructor(
    store: ContentStore,
    session: ClientSession,
    tree: TreeDoc,
    project: Project,
    principal: Principal,
    readonly limits: Limits,
  ) {
    super(store, session, tree, project, principal);
  }

  get actor(): string {
    return this.principal.name;
  }

  /** Whether MongoDB has yet to hear of the node, and so of any child of it. */
  isNew(id: string): boolean {
    return this.created.has(id);
  }

  /** Stores a node whose rules were checked, and keeps what follows from it in step. */
  put(before: NodeDoc | null, changed: NodeDoc, action: string, locale?: string): NodeDoc {
    keepSettingsIntact(this.tree._id, before, changed, action);
    requireMayChange(this, before, changed, action);
    const applied = appliedAtOnce(this, before, changed, action);
    const history = withHistory(before, withUrls(before, applied, this.tree.revision + 1), this);
    this.versions.push(...history.replaced);
    const { childCount = 0, childRuns } = this.places.get(changed._id) ?? {};
    const node = { ...history.node, ...indexedOf(history.node), childCount, childRuns };
    this.remember(node, before?.key);
    this.slugs.transfer(before, node);
    if (this.tree._id === REDIRECTS_TREE) this.redirects.push(node, before ?? node);

    if (!before) {
      this.created.add(node._id);
      this.tree.nodeCount++;
    } else if (!this.isNew(node._id)) {
      // In the order of their changes, so that a slug is free before another node takes it.
      this.changed.delete(node._id);
      this.changed.add(node._id);
    }

    if (before?.listedUnder !== node.listedUnder || before?.position !== node.position) {
      if (before?.listedUnder)
        this.recount(before.listedUnder, (parent) => counted(parent, before.position, -1));
      if (node.listedUnder) this.enter(node.listedUnder, node);
    }
    this.tell(node, action, locale, affectsLive(before, node, action));
    return node;
  }

  /** Emits a node's state. */
  tell(node: NodeDoc, action: string, locale?: string, affectsLive = false): void {
    const data = { ...this.nextChange(action), locale, affectsLive, node: stateOf(node) };
    this.events.push({ ...newEnvelope('content', node._id), type: NODE_CHANGED, data });
  }

  /** For a node that the caller has deleted from MongoDB. */
  tellRemoved(id: string): void {
    this.tree.nodeCount--;
    this.tellAbsent(id, 'remove');
  }

  tellAbsent(id: string, action: string): void {
    const data = { ...this.nextChange(action), node: { id } };
    this.events.push({ ...newEnvelope('content', id), type: NODE_REMOVED, data });
  }

  tellTrash(event: TrashEvent): void {
    this.tree.trashEvents++;
    this.trashEvents.push(event);
  }

  putSettings(settings: TreeSettings, action: string): void {
    this.tree.settings = settings;
    const data = { ...this.nextChange(action), settings };
    this.events.push({ ...newEnvelope('content', `tree:${data.tree}`), type: TREE_CHANGED, data });
  }

  /** Call the result after the commit. */
  async flush(): Promise<() => void> {
    const { session, store } = this;
    const doc = (id: string): NodeDoc => this.places.get(id) as NodeDoc;
    const counters = [...this.recounted].filter((id) => !this.isNew(id) && !this.changed.has(id));
    const writes: mongo.AnyBulkWriteOperation<NodeDoc>[] = [
      ...[...this.changed].map((_id) => ({
        replaceOne: { filter: { _id }, replacement: doc(_id) },
      })),
      ...counters.map((_id) => {
        const { childCount, childRuns, heightBound } = doc(_id);
        return {
          updateOne: { filter: { _id }, update: { $set: { childCount, childRuns, heightBound } } },
        };
      }),
      ...[...this.created].map((id) => ({ insertOne: { document: doc(id) } })),
    ];
    if (writes.length > 0) await store.nodes.bulkWrite(writes, { session });

    await checkRedirects(this, this.redirects);
    for (const id of this.recounted) await splitLongRuns(this, doc(id));
    if (this.versions.length > 0) await store.versions.insertMany(this.versions, { session });

    const send = <Event extends Envelope>(
      topic: Topic<Event>,
      events: Event[],
      last: number,
    ): Promise<() => void> =>
      store.outbox.add(
        session,
        topic.name,
        last - events.length + 1,
        events.map((event) => toMessage(topic, event)),
      );
    const afterCommit = [
      await send(CONTENT_TOPIC, this.events, this.tree.revision),
      await send(TRASH_TOPIC, this.trashEvents, this.tree.trashEvents),
    ];
    return () => afterCommit.forEach((relay) => relay());
  }

  private nextChange(action: string): Change {
    const { _id: tree, epoch, nodeCount } = this.tree;
    const revision = ++this.tree.revision;
    const { actor, job } = this;
    // A new tree is told of before its root.
    return { tree, epoch, revision, nodeCount: Math.max(1, nodeCount), action, actor, job };
  }

  private enter(parentId: string, { position, heightBound }: NodeDoc): void {
    this.recount(parentId, (parent) => counted(parent, position, 1));
    let place = this.places.get(parentId);
    for (let height = heightBound + 1; place; height++) {
      if (place.heightBound < height) this.recount(place._id, () => ({ heightBound: height }));
      place = this.places.get(place.parentId ?? '');
    }
  }

  private recount(id: string, change: (place: Place) => Partial<Place>): void {
    const place = this.places.get(id);
    if (!place) throw new Error(`The parent ${id} was not loaded.`);
    this.places.set(id, { ...place, ...change(place) });
    this.recounted.add(id);
  }
}
