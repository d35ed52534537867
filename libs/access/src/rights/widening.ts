import { ADMIN_SYSTEM, type Realm, realmsCovering } from '#contracts';
import type { Policy } from './policy.js';
import { type Lineage, RoleSet } from './role-set.js';

/** Where a node is: its lineage, and how many nodes of that, from its start, are blocks. */
export interface Position {
  lineage: Lineage;
  blocks: number;
}

/** Whether any visitor or user could do more with content at `after` than at `before`. */
export function widens(policy: Policy, tree: string, before: Position, after: Position): boolean {
  const covering = ({ lineage, blocks }: Position): Realm[] =>
    lineage.reduceRight<Realm[]>(
      (above, id, n) => [...realmsCovering(above, policy.realmsIn(tree).get(id), n < blocks)],
      [],
    );
  const kept = covering(after);
  if (covering(before).some((realm) => !kept.includes(realm))) return true;

  const onNodes = policy.entriesIn(tree);
  const [from = [], to = []] = [before, after].map(({ lineage }) =>
    lineage.filter((id) => onNodes.has(id)),
  );
  if (from.join() === to.join()) return false;

  // Whatever a set of roles gains, two of them do: the one that grants, and the one that denied.
  const named = new Set([...from, ...to].flatMap((id) => Object.keys(onNodes.get(id) ?? {})));
  const all = [...policy.roles.values()].filter(
    ({ system, administrator }) => system === ADMIN_SYSTEM && !administrator,
  );
  return [...named].some((one) =>
    all.some((other) => {
      const pair = RoleSet.of(policy, one, other.id);
      const [had, has] = [from, to].map((lineage) => pair.decide(tree, lineage, undefined).mask);
      return ((has ?? 0) & ~(had ?? 0)) !== 0;
    }),
  );
}
