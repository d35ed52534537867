import { Injectable } from '@nestjs/common';
import { Semaphore } from 'async-mutex';
import { Redis } from 'ioredis';
import { CONTENT_TOPIC } from '#contracts';
import { EventLog, decode } from '#messaging';
import { Lifetime, Logger } from '#platform';
import { Catalog, type Promotion, TreeBuild, tagsOfWholeTree } from '#read-model';
import { Announcer } from '../project/announcer.js';
import { byTree } from '../project/by-tree.js';

export interface Rebuilt {
  /** The trees that the log holds whole. */
  trees: string[];
  /** The partition's trees hold everything before this offset. */
  nextOffset: number;
}

const CATCH_UP_ROUNDS = 4;
const ADVICE = 'Unless it is being republished, run: coppice rebuild --republish';

/** Builds trees from the log alone, beside the live ones, and switches over. */
@Injectable()
export class Rebuilder {
  private readonly slots = new Semaphore(4);

  constructor(
    private readonly redis: Redis,
    private readonly log: EventLog,
    private readonly catalog: Catalog,
    private readonly announcer: Announcer,
    private readonly lifetime: Lifetime,
    private readonly logger: Logger,
  ) {}

  /** Rebuilds one tree of a partition, or all of them. */
  async rebuild(partition: number, only?: string): Promise<Rebuilt> {
    const again: string[] = [];
    const rebuilt = await this.pass(partition, only, again);
    // The pass has put their fallbacks into the catalog, where the next one starts from.
    for (const tree of again) {
      const rounds = again.filter((each) => each === tree).length;
      if (rounds <= CATCH_UP_ROUNDS)
        rebuilt.trees.push(...(await this.pass(partition, tree, again)).trees);
    }
    return rebuilt;
  }

  private pass(partition: number, only: string | undefined, again: string[]): Promise<Rebuilt> {
    return this.slots.runExclusive(async () => {
      const known = (await this.catalog.read()).trees;
      const reader = this.log.openReader(CONTENT_TOPIC.name, partition);
      const builds = new Map<string, TreeBuild>();
      const finished = new Set<string>();
      let nextOffset = 0;

      const catchUp = async (): Promise<void> => {
        for await (const records of reader.catchUp()) {
          this.lifetime.signal.throwIfAborted();
          const { events } = decode(this.log, CONTENT_TOPIC, partition, records);
          for (const [tree, ofTree] of byTree(events)) {
            if (finished.has(tree) || (only !== undefined && tree !== only)) continue;
            const build =
              builds.get(tree) ??
              new TreeBuild(this.redis, tree, known.get(tree)?.settings?.fallbacks);
            builds.set(tree, build);
            await build.apply(ofTree);
          }
          nextOffset = (records.at(-1)?.offset ?? nextOffset - 1) + 1;
        }
      };

      try {
        await catchUp();
        const rebuilt: Rebuilt = { trees: [], nextOffset };
        for (const [tree, build] of builds) {
          const outcome = await this.switchOver(build, partition, catchUp);
          if (outcome === 'other-fallbacks') again.push(tree);
          else if (outcome === 'promoted' && build.state.ready) rebuilt.trees.push(tree);
          else this.logger.warn(`The event log does not hold all of "${tree}". ${ADVICE}`);
          finished.add(tree);
          builds.delete(tree);
        }
        return rebuilt;
      } finally {
        await Promise.allSettled([...builds.values()].map((build) => build.discard()));
        // Leaving a Kafka group takes a moment that readers need not wait for.
        this.lifetime.spawn('Closing a reader', () => reader.close());
      }
    });
  }

  private async switchOver(
    build: TreeBuild,
    partition: number,
    catchUp: () => Promise<void>,
  ): Promise<Promotion> {
    const { tree } = build;
    let outcome: Promotion = 'behind';
    for (let round = 0; outcome === 'behind' && round < CATCH_UP_ROUNDS; round++) {
      if (round > 0) await catchUp();
      const { settings, settingsRevision } = build.state;
      await this.catalog.register(tree, { partition, settings, settingsRevision });
      outcome = await build.promote();
    }

    const { state } = build;
    if (outcome !== 'promoted') await build.discard();
    else await this.announcer.announce(tree, state, tagsOfWholeTree(tree, state.settings));

    return outcome;
  }
}
