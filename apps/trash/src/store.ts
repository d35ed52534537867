import { type Connection, type Model, Schema } from 'mongoose';
import { BackupPart } from '#backup';
import type { ActorRef, JsonObject, ProblemDetails, TrashItem, TrashedNode } from '#contracts';
import { type Migration, type Mongo, migrate } from '#platform';

export interface ItemDoc extends Omit<TrashItem, 'id'> {
  _id: string;
  /** The service that keeps the resource, or `project`. */
  owner: string;
  scope: string | null;
  /** What the project's handler stored. */
  data: JsonObject | null;
  /** Until when a restore or removal by the project's handler has the item to itself. */
  claimedUntil: Date | null;
  /** Who has emptied the trash since it came. */
  doomedBy: string | null;
  doomedFor?: ActorRef | null;
  /** Missing for the project's resources, and for a node that an earlier version has deleted. */
  node?: TrashedNode;
}

/** An owner's reply to a request. */
export interface OutcomeDoc {
  _id: string;
  at: Date;
  problem: ProblemDetails | null;
  restored: JsonObject | null;
  revision: string | null;
}

const { Mixed } = Schema.Types;
const plain = { versionKey: false, minimize: false } as const;

const itemSchema = new Schema<ItemDoc>(
  {
    _id: String,
    resourceKey: String,
    resourceId: String,
    title: String,
    tree: String,
    deletedAt: String,
    deletedBy: String,
    form: Mixed,
    owner: String,
    scope: String,
    data: Mixed,
    claimedUntil: Date,
    doomedBy: String,
    doomedFor: Mixed,
    node: Mixed,
  },
  plain,
);

const outcomeSchema = new Schema<OutcomeDoc>(
  { _id: String, at: Date, problem: Mixed, restored: Mixed, revision: String },
  plain,
);

const migrations: Migration[] = [
  async (database) => {
    await database
      .collection('items')
      .createIndexes([{ key: { deletedAt: 1 } }, { key: { doomedBy: 1 } }]);
    await database.collection('outcomes').createIndex({ at: 1 }, { expireAfterSeconds: 600 });
  },
];

export class TrashStore {
  readonly items: Model<ItemDoc>;
  readonly outcomes: Model<OutcomeDoc>;

  private constructor(private readonly database: Connection) {
    this.items = database.model('Item', itemSchema, 'items');
    this.outcomes = database.model('Outcome', outcomeSchema, 'outcomes');
  }

  /** Other services tell their items again when they are restored. */
  backupPart(): BackupPart {
    return new BackupPart(this.database, migrations, { items: { owner: 'project' } });
  }

  static async open(mongo: Mongo): Promise<TrashStore> {
    const database = mongo.database('trash');
    await migrate(database, migrations);
    return new TrashStore(database);
  }
}
