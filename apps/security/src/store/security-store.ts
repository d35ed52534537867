import type { ClientSession, Connection, mongo } from 'mongoose';
import { type EventLog, Outbox } from '#messaging';
import { type Mongo, collectionOf, migrate } from '#platform';
import type {
  AuditDoc,
  Counter,
  Link,
  PolicyDoc,
  Secrets,
  Ticket,
  Token,
  User,
} from './documents.js';
import { migrations } from './migrations.js';

export class SecurityStore {
  readonly users: mongo.Collection<User>;
  readonly tokens: mongo.Collection<Token>;
  readonly links: mongo.Collection<Link>;
  readonly policy: mongo.Collection<PolicyDoc>;
  readonly counters: mongo.Collection<Counter>;
  readonly secrets: mongo.Collection<Secrets>;
  readonly tickets: mongo.Collection<Ticket>;
  readonly audit: mongo.Collection<AuditDoc>;

  private constructor(
    readonly database: Connection,
    readonly outbox: Outbox,
  ) {
    this.users = collectionOf(database, 'users');
    this.tokens = collectionOf(database, 'tokens');
    this.links = collectionOf(database, 'links');
    this.policy = collectionOf(database, 'policy');
    this.counters = collectionOf(database, 'counters');
    this.secrets = collectionOf(database, 'secrets');
    this.tickets = collectionOf(database, 'tickets');
    this.audit = collectionOf(database, 'audit');
  }

  async counter(session?: ClientSession): Promise<Counter> {
    return present(await this.counters.findOne({ _id: 'access' }, { session }));
  }

  static async open(mongo: Mongo, log: EventLog): Promise<SecurityStore> {
    const database = mongo.database('security');
    await migrate(database, migrations);
    return new SecurityStore(database, new Outbox(database, log));
  }
}

/** For a document that a migration has made. */
export function present<Doc>(doc: Doc | null): Doc {
  if (doc === null) throw new Error('The security database lacks a document of its format.');
  return doc;
}
