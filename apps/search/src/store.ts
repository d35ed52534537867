import type { mongo } from 'mongoose';
import { type Mongo, collectionOf } from '#platform';

/** A node's words. It holds no text to serve: that comes from Redis, as the visitor may see it. */
export interface EntryDoc {
  _id: string;
  tree: string;
  /** That of the build which wrote it. */
  build: number;
  /** That of the node's last event. A removed node keeps it, so that an older event cannot bring it back. */
  revision: number;
  terms: string[];
  /** The locales whose working copy has terms of its own. */
  drafted: string[];
}

export interface BuildDoc {
  _id: 'index';
  build: number;
  /** Of the types, and of the way that words are found. */
  signature: string;
  state: 'running' | 'completed';
  /** False while a lost index is built, which has no earlier one to answer from. */
  usable: boolean;
  /** Until when one replica has the running build to itself. */
  claimedUntil: Date;
}

/** All of it follows from the event log, so it has no migrations: another signature builds it anew. */
export class SearchStore {
  readonly entries: mongo.Collection<EntryDoc>;
  readonly builds: mongo.Collection<BuildDoc>;
  /** How far each tree is indexed. */
  readonly trees: mongo.Collection<{ _id: string; revision: number }>;

  constructor(mongo: Mongo) {
    const database = mongo.database('search');
    this.entries = collectionOf(database, 'entries');
    this.builds = collectionOf(database, 'builds');
    this.trees = collectionOf(database, 'trees');
  }

  async createIndexes(): Promise<void> {
    await this.entries.createIndex({ tree: 1, terms: 1 });
  }
}
