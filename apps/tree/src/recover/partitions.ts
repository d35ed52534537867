import { Injectable } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { Redis } from 'ioredis';
import { type Assignment, EventLog } from '#messaging';
import { Health, Lifetime, Logger, type Repeating, messageOf } from '#platform';
import { Catalog, type CatalogPart, CatalogRound, LiveTree } from '#read-model';
import { Materializer } from '../materialize/materializer.js';
import { Rebuilder } from '../rebuild/rebuilder.js';

interface Owned {
  /** Redis must hold the partition at least up to here. */
  offset: number;
  /** Whether Redis was seen to, since the partition was assigned or last failed a check. */
  verified: boolean;
  turn: Mutex;
}

const CHECK_EVERY_MS = 400;

/** Notices when Redis has lost some of what this projector gave it, and puts that back. */
@Injectable()
export class Partitions {
  private owned = new Map<number, Owned>();
  private readonly round: CatalogRound;
  private readonly watchdog: Repeating;

  constructor(
    private readonly redis: Redis,
    private readonly log: EventLog,
    private readonly catalog: Catalog,
    private readonly rebuilder: Rebuilder,
    private readonly materializer: Materializer,
    private readonly logger: Logger,
    private readonly lifetime: Lifetime,
    health: Health,
  ) {
    this.round = new CatalogRound(catalog);
    this.watchdog = lifetime.poll('Checking Redis', CHECK_EVERY_MS, () => this.check());
    // A Redis that comes back may be an older one.
    redis.on('ready', () => {
      this.round.forget();
      this.watchdog.wake();
    });
    health.add('read model', () => {
      if ([...this.owned.values()].some(({ verified }) => !verified))
        throw new Error('Is rebuilding');
    });
  }

  /** The offset in Redis is written before the group's, so it is never behind it unless lost. */
  own(assignment: Assignment): void {
    const entries = [...assignment].map(([partition, offset]): [number, Owned] => {
      const turn = this.owned.get(partition)?.turn ?? new Mutex();
      return [partition, { offset, verified: false, turn }];
    });
    this.owned = new Map(entries);
    this.watchdog.wake();
  }

  /** Does a batch's work, then records that Redis holds the partition up to `nextOffset`. */
  async advance(partition: number, nextOffset: number, work: () => Promise<void>): Promise<void> {
    const owned = this.owned.get(partition);
    if (!owned) throw new Error(`Partition ${partition} is not assigned to this projector.`);
    await owned.turn.runExclusive(async () => {
      if (!owned.verified) await this.verify(partition, owned);
      await work();
      const stored = await this.catalog.advance(partition, owned.offset, nextOffset);
      if (stored === null) await this.verify(partition, owned);
      else owned.offset = stored;
    });
  }

  private async check(): Promise<void> {
    const idle = [...this.owned].filter(([, { turn }]) => !turn.isLocked());
    if (idle.length === 0) return;
    const snapshot = await this.round.step([...this.owned.keys()]);
    for (const [partition, owned] of idle) {
      if (owned.verified && !(await this.lostTrees(snapshot, partition, owned))) continue;
      // Not awaited: one long rebuild must not keep the other partitions unwatched.
      this.lifetime.spawn(`Rebuilding partition ${partition}`, () =>
        owned.turn
          .runExclusive(() => this.verify(partition, owned))
          .catch((error: unknown) => {
            if (!this.lifetime.signal.aborted)
              this.logger.warn(`A rebuild failed: ${messageOf(error)}`);
          }),
      );
    }
  }

  /** Runs in the partition's turn, when no batch is half done. */
  private async verify(partition: number, owned: Owned): Promise<void> {
    const snapshot = await this.catalog.read();
    const lost = await this.lostTrees(snapshot, partition, owned);
    if (lost) {
      owned.verified = false;
      void this.lifetime.activity.stir();
      if (owned.offset > 0)
        this.logger.warn(`Redis lost part of partition ${partition}; rebuilding.`);
      await this.catalog.suspend(partition, lost);
      for (const tree of lost) await new LiveTree(this.redis, tree).drop();
      const { nextOffset } = await this.rebuilder.rebuild(partition);
      if (!(await this.catalog.resume(partition, nextOffset, this.log.partitions))) {
        throw new Error(`Redis was lost again while partition ${partition} was rebuilt.`);
      }
      owned.offset = nextOffset;
    } else {
      owned.offset = snapshot.offsets.get(partition) ?? 0;
      for (const tree of treesIn(snapshot, partition)) {
        const state = await new LiveTree(this.redis, tree).state();
        if (state) this.materializer.schedule(tree, state);
      }
    }
    owned.verified = true;
  }

  /** Null if all is well. With Redis Cluster, a tree can be lost although the catalog is not. */
  private async lostTrees(
    snapshot: CatalogPart,
    partition: number,
    owned: Owned,
  ): Promise<string[] | null> {
    const trees = treesIn(snapshot, partition);
    if ((snapshot.offsets.get(partition) ?? -1) < owned.offset) return trees;
    const states = await Promise.all(trees.map((tree) => new LiveTree(this.redis, tree).state()));
    const behind = trees.filter(
      (tree, n) => (states[n]?.revision ?? 0) < (snapshot.announced.get(tree) ?? 0),
    );
    return behind.length > 0 ? behind : null;
  }
}

function treesIn({ trees }: CatalogPart, partition: number): string[] {
  return [...trees].filter(([, entry]) => entry.partition === partition).map(([tree]) => tree);
}
