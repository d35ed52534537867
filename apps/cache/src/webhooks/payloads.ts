import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { ModelMissing } from '#access';
import { INTERNAL_TREES, type JsonObject, formatRevision } from '#contracts';
import { Freshness, Revisions, confirmRead } from '#delivery';
import { Config } from '#platform';
import { Clearance, ReadTags, TreeReader, summaryOf } from '#read-model';
import type { Occurrence } from '../store.js';

/** A payload is made anew for each attempt, so a late one holds nothing that has been withdrawn since. */
@Injectable()
export class Payloads {
  constructor(
    private readonly revisions: Revisions,
    private readonly freshness: Freshness,
    private readonly redis: Redis,
    private readonly config: Config,
  ) {}

  /** Resolves once the change can be read, and throws an outage if that takes long. */
  async of({
    type,
    time: timestamp,
    tree,
    revision = 0,
    nodeId,
    locale,
  }: Occurrence): Promise<JsonObject> {
    if (tree === undefined) return { type, timestamp, data: {} };
    const data = await this.revisions.after({ tree, revision }, async (before) => {
      const { state, policy } = before;
      const known = { tree, revision: formatRevision({ tree, revision }) };
      if (nodeId === undefined) return { ...known, deleted: state?.settings?.deleted ?? false };
      if (!policy) throw new ModelMissing();

      const about = { ...known, nodeId, locale: locale ?? null, node: null };
      const settings = state?.settings;
      if (!settings || settings.deleted || INTERNAL_TREES.includes(tree)) return about;
      const clearance = Clearance.ofAnyone(policy.realmsIn(tree));
      const [first = ''] = settings.locales;
      const reader = new TreeReader(
        this.redis,
        tree,
        first,
        new ReadTags(tree),
        this.config.limits.responseNodes,
        clearance,
        { confirm: (seen) => confirmRead(this.freshness, { tree, policy, before, seen }) },
      );
      const { view } = await reader.read({ refs: [nodeId] });
      const node = (locale === undefined ? settings.locales : [locale])
        .map((at) => view.in(at, clearance).node(nodeId))
        .find(Boolean);
      return node
        ? {
            ...about,
            node: summaryOf(node),
            ...(node.page !== node && node.page.sight.isShown && { page: summaryOf(node.page) }),
          }
        : about;
    });
    return { type, timestamp, data };
  }
}
