import { type ClientSession, type Connection, type Model, Schema, type mongo } from 'mongoose';
import type { Settlement } from '#contracts';
import { type EventLog, Outbox } from '#messaging';
import { type Mongo, collectionOf, migrate } from '#platform';
import type { CountedVisit } from '#read-model';
import type { JobDoc, NodeDoc, Place, TreeDoc, VersionDoc } from './documents.js';
import { migrations } from './migrations.js';

const { Mixed } = Schema.Types;
const plain = { versionKey: false, minimize: false } as const;

const treeSchema = new Schema<TreeDoc>(
  {
    _id: String,
    settings: Mixed,
    epoch: Number,
    revision: Number,
    trashEvents: Number,
    nodeCount: Number,
    retiredRoots: [String],
  },
  plain,
);

const jobSchema = new Schema<JobDoc>(
  {
    _id: String,
    kind: String,
    tree: String,
    rootId: String,
    actor: String,
    by: Mixed,
    traceparent: String,
    params: Mixed,
    state: String,
    done: Number,
    total: Number,
    cursor: String,
    report: Mixed,
    details: Mixed,
    nodeId: String,
    output: [String],
    revision: Number,
    starts: Number,
    error: Mixed,
  },
  plain,
);

export class ContentStore {
  readonly trees: Model<TreeDoc>;
  readonly jobs: Model<JobDoc>;
  /** Nodes are written by the hundred thousand, so they skip Mongoose's casting. */
  readonly nodes: mongo.Collection<NodeDoc>;
  readonly places: mongo.Collection<Place>;
  readonly versions: mongo.Collection<VersionDoc>;
  readonly handledRequests: mongo.Collection<{ _id: string; at: Date; reply?: Settlement }>;
  /** By topic, where its partitions were last seen to end. */
  readonly logEnds: mongo.Collection<{ _id: string; ends: number[] }>;
  readonly visits: mongo.Collection<CountedVisit & { _id: string; batch: string; count: number }>;
  readonly subscribers: mongo.Collection<{ _id: string; since: string }>;

  private constructor(
    readonly database: Connection,
    readonly outbox: Outbox,
  ) {
    this.trees = database.model('Tree', treeSchema, 'trees');
    this.jobs = database.model('Job', jobSchema, 'jobs');
    this.nodes = collectionOf(database, 'nodes');
    this.places = collectionOf(database, 'places');
    this.versions = collectionOf(database, 'versions');
    this.handledRequests = collectionOf(database, 'handledRequests');
    this.logEnds = collectionOf(database, 'logEnds');
    this.visits = collectionOf(database, 'visits');
    this.subscribers = collectionOf(database, 'subscribers');
  }

  async treesByRoot(rootIds: string[], session?: ClientSession): Promise<Map<string, TreeDoc>> {
    const filter = { 'settings.rootId': { $in: [...new Set(rootIds)] }, 'settings.deleted': false };
    const trees = await this.trees.find(filter, null, { session }).sort('_id').lean();
    return new Map(trees.map((tree) => [tree.settings.rootId, tree]));
  }

  static async open(mongo: Mongo, log: EventLog): Promise<ContentStore> {
    const database = mongo.database('content');
    await migrate(database, migrations);
    return new ContentStore(database, new Outbox(database, log));
  }
}
