import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { CONTENT_TOPIC } from '#contracts';
import { type Assignment, EventLog, decode } from '#messaging';
import { Lifetime, type Repeating } from '#platform';
import { Project } from '#project';
import { searchedPartsOf } from '#schema';
import { type BuildDoc, SearchStore } from '../store.js';
import { Indexer } from './indexer.js';

/** Raise it when the same text gives other terms. */
const FORMAT = 1;

const CLAIM_MS = 20_000;
const INDEX = { _id: 'index' } as const;
const UNCLAIMED = new Date(0);

/** Builds the index anew from the log, over the old one, when it is lost or the types have changed. */
@Injectable()
export class Builds {
  private readonly signature: string;
  private loop: Repeating | undefined;

  constructor(
    private readonly store: SearchStore,
    private readonly indexer: Indexer,
    private readonly log: EventLog,
    private readonly lifetime: Lifetime,
    { schema }: Project,
  ) {
    const trees = ['', ...schema.collections.keys()].map(
      (key) => ({ key, kind: 'collection' }) as const,
    );
    const parts = [{ key: '', kind: 'site' } as const, ...trees].map((tree) =>
      searchedPartsOf(schema.typesIn(tree)),
    );
    this.signature = createHash('sha1')
      .update(JSON.stringify([FORMAT, parts]))
      .digest('hex');
  }

  async begin(assignment: Assignment): Promise<void> {
    if (this.loop) return;
    // A consumer that is about to read the whole log needs no build beside it.
    const readsAll =
      assignment.size === this.log.partitions &&
      [...assignment.values()].every((offset) => offset === 0);
    const { signature } = await this.current(readsAll);
    // Only at the start, or replicas of two versions would take turns for ever.
    if (signature !== this.signature) await this.request();
    this.loop = this.lifetime.poll('Building the search index', 2000, () => this.work());
  }

  async current(isWhole = false): Promise<BuildDoc> {
    const { builds } = this.store;
    const stored = await builds.findOne(INDEX);
    if (stored) return stored;
    await this.store.createIndexes();
    const fresh = {
      build: Date.now(),
      signature: this.signature,
      usable: isWhole,
      claimedUntil: UNCLAIMED,
    };
    await builds.updateOne(
      INDEX,
      { $setOnInsert: { ...fresh, state: isWhole ? 'completed' : 'running' } },
      { upsert: true },
    );
    this.loop?.wake();
    return this.current();
  }

  async request(): Promise<void> {
    await this.current();
    await this.store.createIndexes();
    const $set = { state: 'running', signature: this.signature, claimedUntil: UNCLAIMED } as const;
    await this.store.builds.updateOne(INDEX, { $inc: { build: 1 }, $set });
    this.loop?.wake();
  }

  private async work(): Promise<void> {
    const { build, state } = await this.current();
    if (state !== 'running' || !(await this.claim(build, { claimedUntil: { $lt: new Date() } })))
      return;
    for (const [partition, end] of (await this.log.endOffsets(CONTENT_TOPIC.name)).entries()) {
      if (end > 0 && !(await this.read(partition, build))) return;
    }
    await this.store.entries.deleteMany({ build: { $lt: build } });
    await this.store.builds.updateOne(
      { ...INDEX, build },
      { $set: { state: 'completed', usable: true } },
    );
  }

  /** False if a later build has taken its place. */
  private async read(partition: number, build: number): Promise<boolean> {
    const reader = this.log.openReader(CONTENT_TOPIC.name, partition);
    try {
      for await (const records of reader.catchUp()) {
        this.lifetime.signal.throwIfAborted();
        if (!(await this.claim(build))) return false;
        await this.indexer.apply(decode(this.log, CONTENT_TOPIC, partition, records).events, build);
      }
      return true;
    } finally {
      this.lifetime.spawn('Closing a reader', () => reader.close());
    }
  }

  private async claim(build: number, condition: object = {}): Promise<boolean> {
    const $set = { claimedUntil: new Date(Date.now() + CLAIM_MS) };
    return (
      (await this.store.builds.updateOne({ ...INDEX, build, ...condition }, { $set }))
        .matchedCount > 0
    );
  }
}
