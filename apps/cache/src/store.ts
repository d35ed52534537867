import type { Connection, mongo } from 'mongoose';
import { BackupPart } from '#backup';
import type {
  CacheTargetAnswer,
  JsonObject,
  WebhookAnswer,
  WebhookDelivery,
  WebhookEvent,
} from '#contracts';
import {
  type Config,
  type Migration,
  type Mongo,
  collectionOf,
  isDuplicateKey,
  migrate,
} from '#platform';

export interface Target extends Omit<CacheTargetAnswer, 'id' | 'secret'> {
  _id: string;
  /** Its API token, or what its requests are signed with. */
  secret?: string;
}

export interface WebhookDoc extends Omit<WebhookAnswer, 'id' | 'secret'> {
  _id: string;
  secret: string;
  former?: { secret: string; until: Date };
  /** Earlier events are not for it. */
  since: string;
  /** Set when its endpoint has asked for a rest. */
  pausedUntil?: Date;
}

/** What has happened, without any content: that is added when it is sent, if it is public then. */
export interface Occurrence {
  type: WebhookEvent | 'ping';
  time: string;
  tree?: string;
  revision?: number;
  nodeId?: string;
  locale?: string;
}

export interface DeliveryDoc extends Pick<WebhookDelivery, 'state' | 'attempts'> {
  _id: string;
  webhookId: string;
  occurrence: Occurrence;
  payload: JsonObject | null;
  createdAt: Date;
  /** While it is being sent, this is when another replica may take it over. */
  dueAt: Date;
  /** In a row, since it was last asked for. */
  failures: number;
  /** Set once it is no longer pending. */
  expiresAt?: Date;
}

/** The ids of the targets that COPPICE_VARNISH_URL names. */
export const CONFIGURED = /^configured/;

export function configuredTargets({ env }: Config): Target[] {
  return (env.COPPICE_VARNISH_URL?.split(',') ?? []).map((url, n) => ({
    _id: n === 0 ? 'configured' : `configured-${n}`,
    kind: 'varnish',
    url,
    lastError: null,
  }));
}

const migrations: Migration[] = [
  (database) => database.collection('targets').createIndex({ kind: 1, url: 1 }, { unique: true }),
  (database) =>
    database
      .collection('deliveries')
      .createIndexes([
        { key: { state: 1, webhookId: 1, dueAt: 1, 'occurrence.revision': 1 } },
        { key: { webhookId: 1, createdAt: -1, 'occurrence.revision': -1 } },
        { key: { expiresAt: 1 }, expireAfterSeconds: 0 },
      ]),
];

export class CacheStore {
  readonly targets: mongo.Collection<Target>;
  readonly webhooks: mongo.Collection<WebhookDoc>;
  readonly deliveries: mongo.Collection<DeliveryDoc>;

  private constructor(private readonly database: Connection) {
    this.targets = collectionOf(database, 'targets');
    this.webhooks = collectionOf(database, 'webhooks');
    this.deliveries = collectionOf(database, 'deliveries');
  }

  backupPart(): BackupPart {
    const targets = { _id: { $not: CONFIGURED } };
    return new BackupPart(this.database, migrations, { targets, webhooks: {}, deliveries: {} });
  }

  static async open(mongo: Mongo, config: Config): Promise<CacheStore> {
    const database = mongo.database('cache');
    await migrate(database, migrations);
    const store = new CacheStore(database);
    const configured = configuredTargets(config);
    const kept = configured.map(({ _id, url }) => ({ _id, url }));
    await store.targets.deleteMany({ _id: CONFIGURED, ...(kept.length > 0 && { $nor: kept }) });
    for (const target of configured) {
      await store.targets.insertOne(target).catch((error) => {
        if (!isDuplicateKey(error)) throw error;
      });
    }
    return store;
  }
}
