import { type Connection, type Model, Schema, type mongo } from 'mongoose';
import { type EventLog, Outbox } from '#messaging';
import { type Mongo, collectionOf, migrate } from '#platform';
import type { JobDoc, NodeDoc, Place, TreeDoc } from './documents.js';
import { migrations } from './migrations.js';

const { Mixed } = Schema.Types;
const plain = { versionKey: false, minimize: false } as const;

const treeSchema = new Schema<TreeDoc>(
  {
    _id: String,
    settings: Mixed,
    epoch: Number,
    revision: Number,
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
    traceparent: String,
    params: Mixed,
    state: String,
    done: Number,
    total: Number,
    cursor: String,
    report: Mixed,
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

  private constructor(
    readonly database: Connection,
    readonly outbox: Outbox,
  ) {
    this.trees = database.model('Tree', treeSchema, 'trees');
    this.jobs = database.model('Job', jobSchema, 'jobs');
    this.nodes = collectionOf(database, 'nodes');
    this.places = collectionOf(database, 'places');
  }

  static async open(mongo: Mongo, log: EventLog): Promise<ContentStore> {
    const database = mongo.database('content');
    await migrate(database, migrations);
    return new ContentStore(database, new Outbox(database, log));
  }
}
