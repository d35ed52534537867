import type { Policy } from '#access';
import { Unavailable } from '#contracts';
import { Clearance, type TreeState, TreeUnavailable } from '#read-model';
import type { Freshness, Probe } from './freshness.js';

export class RealmsChanged extends Unavailable {
  constructor() {
    super('The realms have just changed. Try again.');
  }
}

export function realmsMark(policy: Policy | null, tree: string): string | null {
  return policy && Clearance.ofAnyone(policy.realmsIn(tree)).commonView;
}

interface Read {
  tree: string;
  /** The one that the read went by. */
  policy: Policy;
  /** Where the tree stood before the read, and what the read saw. */
  before: Probe | undefined;
  seen: TreeState;
}

/**
 * Between a probe and a read, an older Redis may come back, or a page be protected and then
 * published. A probe's policy is as new as its revision, so only a read of another has to ask again.
 */
export async function confirmRead(
  freshness: Freshness,
  { tree, policy, before, seen }: Read,
): Promise<void> {
  if (seen.revision < (before?.state?.revision ?? 0)) throw new TreeUnavailable(tree);
  const isSame = before?.state?.build === seen.build && before.state.revision === seen.revision;
  const { policy: now } = isSame ? before : await freshness.probe(tree);
  if (now !== policy && realmsMark(now, tree) !== realmsMark(policy, tree))
    throw new RealmsChanged();
}
