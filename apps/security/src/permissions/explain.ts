import { type Policy, RoleSet, treeMask } from '#access';
import {
  ADMIN_SYSTEM,
  type Explanation,
  PERMISSIONS,
  type Permission,
  permission,
  treeContext,
} from '#contracts';
import { isActive } from '../directory/records.js';
import type { Place } from '../nodes/nodes.js';
import type { User } from '../store/documents.js';

/** Puts into words what `RoleSet.decide` does, and takes the verdict from there. */
export function explain(
  policy: Policy,
  user: User,
  { tree, nodeId: ownId, lineage }: Place,
  locale: string,
  only: Permission | undefined,
): Explanation {
  const set = new RoleSet(policy, user);
  const { mask, nodeId } = isActive(user)
    ? set.decide(tree, lineage, locale)
    : { mask: 0, nodeId: null };
  const entries = nodeId === null ? undefined : policy.entriesIn(tree).get(nodeId);
  const source = entries
    ? `the entries on ${nodeId === ownId ? 'the node' : 'its ancestor'} ${nodeId}`
    : `the context ${treeContext(tree)}`;

  const roles = set.holdings.map(({ role, locales, via }): Explanation['roles'][number] => {
    const row = { id: role.id, name: role.name, groups: via };
    const without = (note: string): Explanation['roles'][number] => ({ ...row, mask: null, note });
    if (role.system !== ADMIN_SYSTEM) return without(`Belongs to the system ${role.system}.`);
    if (locales && !locales.includes(locale))
      return without(`Is held in ${locales.join(', ')} only.`);
    if (!isActive(user)) return without('The account cannot log in.');
    if (role.administrator) return { ...row, mask, note: 'May do everything.' };
    const own = entries ? entries[role.id] : treeMask(role, tree);
    if (own === undefined) return without(`Is not among ${source}, which replace the context.`);
    return { ...row, mask: own, note: `By ${source}.` };
  });

  const reasonFor = (bit: number): string => {
    if (!isActive(user)) return `The account is ${user.locked ? 'locked' : 'not enabled'}.`;
    if (set.isAdministrator) return 'The user is an administrator.';
    const names = (all: typeof roles): string =>
      [...new Set(all.map(({ name }) => `"${name}"`))].join(', ');
    const counted = roles.filter((role) => role.mask !== null);
    if (counted.length === 0) return `The user holds no role of the admin in ${locale}.`;
    const granting = counted.filter((role) => (role.mask ?? 0) & bit);
    return granting.length > 0
      ? `Granted to ${names(granting)} by ${source}.`
      : `Not granted to ${names(counted)} by ${source}.`;
  };
  const verdicts = (only ? [only] : permission.options).map((name) => {
    const bit = PERMISSIONS[name];
    const granted = (mask & bit) !== 0;
    const isIdle = granted && !(mask & PERMISSIONS.view) && name !== 'add' && name !== 'security';
    const reason = `${reasonFor(bit)}${isIdle ? ' It is of no use without "view".' : ''}`;
    return [name, { granted, reason }] as const;
  });

  const by = set.isAdministrator ? 'administrator' : entries ? 'node' : 'context';
  return {
    user: user.username,
    locale,
    mask,
    decidedBy: isActive(user) ? by : 'account',
    nodeId,
    roles,
    permissions: Object.fromEntries(verdicts),
  };
}
