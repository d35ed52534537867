import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { ClientSession } from 'mongoose';
import { hashToken } from '#access';
import { isActive } from '../directory/records.js';
import type { Ticket, User } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';

export const MINUTE_MS = 60_000;

/** Secrets for one purpose, stored hashed. A user's end with a new password, address or factor. */
@Injectable()
export class Tickets {
  constructor(private readonly store: SecurityStore) {}

  /** `dataOf` gets the secret, so that it can key a hash with it. */
  async issue(
    kind: Ticket['kind'],
    user: User | null,
    lastsMs: number,
    dataOf: (secret: string) => unknown = () => null,
  ): Promise<string> {
    const secret = randomBytes(32).toString('base64url');
    await this.store.tickets.insertOne({
      _id: hashToken(secret),
      kind,
      userId: user?._id ?? null,
      credentials: user?.credentials ?? 0,
      createdAt: new Date(),
      expiresAt: new Date(Date.now() + lastsMs),
      data: dataOf(secret),
    });
    return secret;
  }

  async find<Data>(kind: Ticket['kind'], secret: string): Promise<Ticket<Data> | null> {
    const filter = { _id: hashToken(secret), kind, expiresAt: { $gt: new Date() } };
    return (await this.store.tickets.findOne(filter)) as Ticket<Data> | null;
  }

  async withUser<Data>(
    kind: Ticket['kind'],
    secret: string,
  ): Promise<{ ticket: Ticket<Data>; user: User } | null> {
    const ticket = await this.find<Data>(kind, secret);
    const user = ticket?.userId ? await this.store.users.findOne({ _id: ticket.userId }) : null;
    return ticket && user && isActive(user) && user.credentials === ticket.credentials
      ? { ticket, user }
      : null;
  }

  /** False if another request was first. */
  async spend({ _id }: Ticket, session?: ClientSession): Promise<boolean> {
    return (await this.store.tickets.deleteOne({ _id }, { session })).deletedCount === 1;
  }
}
