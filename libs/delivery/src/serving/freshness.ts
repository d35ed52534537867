import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { AccessModel, type Policy } from '#access';
import { corked } from '#platform';
import {
  CATALOG_KEY,
  Catalog,
  type CatalogSnapshot,
  type TreeState,
  parseState,
  treeKeys,
} from '#read-model';

export interface Probe {
  catalog: CatalogSnapshot;
  /** Null if the tree cannot be served now. */
  state: TreeState | null;
  /** Null if Redis lacks it, and then nothing can be served. */
  policy: Policy | null;
}

interface Seen {
  json: string;
  state: TreeState;
  builds: Set<string>;
}

const NO_CATALOG: CatalogSnapshot = {
  version: null,
  trees: new Map(),
  announced: new Map(),
  offsets: new Map(),
  complete: false,
  proxyKinds: [],
};

/**
 * Asks Redis where a tree stands. Requests share a probe only while it has not been sent, so each
 * gets an answer that is younger than itself, and a thousand of them cost few round trips.
 */
@Injectable()
export class Freshness {
  /** The last one that was read; good for a guess. */
  catalog = NO_CATALOG;
  private readonly boarding = new Map<string, Promise<Probe>>();
  private readonly seen = new Map<string, Seen>();

  constructor(
    private readonly redis: Redis,
    private readonly access: AccessModel,
  ) {}

  /** With no tree, it probes the catalog alone. */
  probe(tree = ''): Promise<Probe> {
    let probe = this.boarding.get(tree);
    if (!probe) this.boarding.set(tree, (probe = this.send(tree)));
    return probe;
  }

  private async send(tree: string): Promise<Probe> {
    await setImmediate();
    this.boarding.delete(tree);
    return this.probeNow(tree);
  }

  /** Sent before this returns, and shared with nobody. */
  async probeNow(tree: string): Promise<Probe> {
    const known = this.seen.get(tree)?.state;
    const replies = corked(
      this.redis,
      () =>
        [
          this.redis.hget(CATALOG_KEY, 'version'),
          // Judged as it comes, lest a later answer be seen first and make it look like an older Redis.
          this.redis
            .get(treeKeys(tree).state)
            .then((json) => (json ? this.stateOf(tree, json) : null)),
          this.access.policy(),
        ] as const,
    );
    const [version, state, first] = await Promise.all(replies);
    // The policy must be as new as the state, and the servers of a cluster answer in any order.
    const policy =
      this.redis.isCluster && state && state !== known ? await this.access.policy() : first;

    if (version !== this.catalog.version) this.catalog = await new Catalog(this.redis).read();
    const { catalog } = this;
    const inService = catalog.offsets.has(catalog.trees.get(tree)?.partition ?? -1);
    return { catalog, policy, state: inService && state?.ready ? state : null };
  }

  private stateOf(tree: string, json: string): TreeState | null {
    const seen = this.seen.get(tree);
    if (seen?.json === json) return seen.state;
    const state = parseState(json);
    if (!state) return null;
    // An older copy of Redis is back, and may show what has since been withdrawn.
    if (seen?.builds.has(state.build) && state.revision < seen.state.revision) return null;
    this.seen.set(tree, {
      json,
      state,
      builds: (seen?.builds ?? new Set<string>()).add(state.build),
    });
    return state;
  }
}
