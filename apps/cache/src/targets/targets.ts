import { type Model, Schema } from 'mongoose';
import { v7 as uuid } from 'uuid';
import { type CacheTargetInput, NotFound, Problem } from '#contracts';
import { type Config, type Migration, type Mongo, isDuplicateKey, migrate } from '#platform';

export interface Target extends CacheTargetInput {
  _id: string;
  lastError: string | null;
}

/** The id of the target that COPPICE_VARNISH_URL names. */
export const CONFIGURED = 'configured';

const schema = new Schema<Target>(
  { _id: String, kind: String, url: String, lastError: String },
  { versionKey: false },
);

const migrations: Migration[] = [
  (database) => database.collection('targets').createIndex({ kind: 1, url: 1 }, { unique: true }),
];

/** The proxies to purge. */
export class Targets {
  private constructor(private readonly model: Model<Target>) {}

  static async open(mongo: Mongo, config: Config): Promise<Targets> {
    const database = mongo.database('cache');
    await migrate(database, migrations);
    const model = database.model('Target', schema, 'targets');
    const url = config.env.COPPICE_VARNISH_URL;
    await model.deleteOne({ _id: CONFIGURED, url: { $ne: url ?? '' } });
    if (url !== undefined) {
      await model
        .create({ _id: CONFIGURED, kind: 'varnish', url, lastError: null })
        .catch((error) => {
          if (!isDuplicateKey(error)) throw error;
        });
    }
    return new Targets(model);
  }

  all(): Promise<Target[]> {
    return this.model.find().sort('_id').lean();
  }

  find(id: string): Promise<Target | null> {
    return this.model.findById(id).lean();
  }

  async add(input: CacheTargetInput): Promise<Target> {
    const target = { _id: uuid(), ...input, lastError: null };
    try {
      await this.model.create(target);
      return target;
    } catch (error) {
      if (!isDuplicateKey(error)) throw error;
      throw new Problem(409, 'target-exists', `${input.url} is a cache target already.`);
    }
  }

  async remove(id: string): Promise<void> {
    const { deletedCount } = await this.model.deleteOne({ _id: id });
    if (deletedCount === 0) throw new NotFound(`There is no cache target "${id}".`);
  }

  async note(target: Target, lastError: string | null): Promise<void> {
    if (target.lastError !== lastError)
      await this.model.updateOne({ _id: target._id }, { lastError });
    target.lastError = lastError;
  }
}
