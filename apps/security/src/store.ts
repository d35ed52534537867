import { type Connection, type Model, Schema } from 'mongoose';
import { type Migration, type Mongo, migrate } from '#platform';

export interface User {
  _id: string;
  username: string;
  passwordHash: string;
}

export interface Token {
  _id: string;
  hash: string;
  /** The operator's token is made at each start, for the command line. */
  kind: 'session' | 'api' | 'operator';
  name: string;
  userId: string;
  username: string;
  createdAt: Date;
  expiresAt: Date | null;
}

/** Rises with each change of the tokens, so that an older copy in Redis shows. */
interface Counter {
  _id: 'access';
  revision: number;
}

const plain = { versionKey: false } as const;
const userSchema = new Schema<User>({ _id: String, username: String, passwordHash: String }, plain);
const counterSchema = new Schema<Counter>({ _id: String, revision: Number }, plain);
const tokenSchema = new Schema<Token>(
  {
    _id: String,
    hash: String,
    kind: String,
    name: String,
    userId: String,
    username: String,
    createdAt: Date,
    expiresAt: Date,
  },
  plain,
);

const migrations: Migration[] = [
  async (database) => {
    await database.collection('users').createIndex({ username: 1 }, { unique: true });
    await database
      .collection('tokens')
      .createIndexes([{ key: { expiresAt: 1 } }, { key: { userId: 1 } }]);
    await database
      .collection<Counter>('counters')
      .updateOne({ _id: 'access' }, { $setOnInsert: { revision: 0 } }, { upsert: true });
  },
];

export class SecurityStore {
  readonly users: Model<User>;
  readonly tokens: Model<Token>;
  readonly counters: Model<Counter>;

  private constructor(readonly database: Connection) {
    this.users = database.model('User', userSchema, 'users');
    this.tokens = database.model('Token', tokenSchema, 'tokens');
    this.counters = database.model('Counter', counterSchema, 'counters');
  }

  static async open(mongo: Mongo): Promise<SecurityStore> {
    const database = mongo.database('security');
    await migrate(database, migrations);
    return new SecurityStore(database);
  }
}
