import type { ClientSession, mongo } from 'mongoose';
import { Policy, type Write, isOfPolicy } from '#access';
import type { AuditRecord } from '#contracts';
import type { Link, Token, User } from '../store/documents.js';
import type { SecurityStore } from '../store/security-store.js';
import { ofLink, ofToken, ofUser } from './records.js';

export type Deed = Pick<AuditRecord, 'resource' | 'action'> & Partial<AuditRecord>;

/** One transaction. What it stores in MongoDB, it notes for Redis. */
export class Change {
  readonly writes: Write[] = [];
  readonly realmsOn: { tree: string; nodeId: string }[] = [];
  /** What the audit trail is to say. */
  deed: Deed | null = null;
  private latest: Policy | undefined;

  constructor(
    readonly store: SecurityStore,
    readonly session: ClientSession,
    readonly before: Policy,
  ) {}

  get touchesPolicy(): boolean {
    return this.writes.some(([kind]) => isOfPolicy(kind));
  }

  /** The policy with what has been changed so far. */
  get policy(): Policy {
    return (this.latest ??= this.touchesPolicy
      ? this.before.with(this.writes.filter(([kind]) => isOfPolicy(kind)))
      : this.before);
  }

  /** Sets a part of the policy or, with null, removes it. */
  async set(...write: Write): Promise<void> {
    const { store, session } = this;
    const [kind, id, record] = write;
    const _id = `${kind}:${id}`;
    if (record) await store.policy.replaceOne({ _id }, { record }, { session, upsert: true });
    else await store.policy.deleteOne({ _id }, { session });
    if (kind === 'realm') {
      for (const realm of [this.before.realmsById.get(id), record])
        if (realm) this.realmsOn.push({ tree: realm.tree, nodeId: realm.nodeId });
    }
    this.writes.push(write);
    this.latest = undefined;
  }

  findUsers(filter: mongo.Filter<User>): Promise<User[]> {
    return this.store.users.find(filter, { session: this.session }).toArray();
  }

  async putUser(user: User): Promise<User> {
    const options = { session: this.session, upsert: true };
    await this.store.users.replaceOne({ _id: user._id }, user, options);
    this.writes.push(ofUser(user));
    return user;
  }

  async removeUser(_id: string): Promise<void> {
    await this.store.users.deleteOne({ _id }, { session: this.session });
    this.writes.push(['user', _id, null]);
  }

  async putToken(token: Token): Promise<void> {
    await this.store.tokens.insertOne(token, { session: this.session });
    this.writes.push(ofToken(token));
  }

  async removeTokens(filter: mongo.Filter<Token>): Promise<Token[]> {
    const { store, session } = this;
    const found = await store.tokens.find(filter, { session }).toArray();
    if (found.length > 0) await store.tokens.deleteMany(filter, { session });
    for (const { hash } of found) this.writes.push(['token', hash, null]);
    return found;
  }

  async putLink(link: Link): Promise<void> {
    await this.store.links.insertOne(link, { session: this.session });
    this.writes.push(ofLink(link));
  }

  async removeLinks(filter: mongo.Filter<Link>): Promise<void> {
    const { store, session } = this;
    const found = await store.links.find(filter, { session }).toArray();
    if (found.length > 0) await store.links.deleteMany(filter, { session });
    for (const { _id } of found) this.writes.push(['link', _id, null]);
  }
}
