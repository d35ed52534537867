import { Injectable } from '@nestjs/common';
import { type Holder, type Principal, RoleSet } from '#access';
import {
  EVERY_TREE,
  Forbidden,
  Problem,
  permissionsIn,
  siteOfSystem,
  treeOfContext,
} from '#contracts';
import type { Change } from '../directory/change.js';
import { Nodes } from '../nodes/nodes.js';
import { ADMINISTRATOR_ROLE } from '../store/documents.js';

/** Stands for every locale that no assignment names. */
const OTHER_LOCALES = 'every locale';

function notHeld(what: string): Forbidden {
  return new Forbidden(`That involves ${what}, which you do not hold yourself.`);
}

function refuse(excess: number, where: string, locale: string): void {
  const [permission] = permissionsIn(excess);
  if (permission) throw notHeld(`the permission "${permission}" ${where} in ${locale}`);
}

/** Nobody can give what they do not hold, nor take over someone who holds more. */
@Injectable()
export class Grants {
  constructor(private readonly nodes: Nodes) {}

  /** The actor must hold all that the roles allow. */
  async requireHeld(actor: Principal, roles: RoleSet): Promise<void> {
    if (actor.isAdministrator) return;
    if (roles.isAdministrator) throw notHeld("the administrator's role");
    const locales = [...new Set([OTHER_LOCALES, ...roles.namedLocales, ...actor.namedLocales])];

    const contexts = roles.kept().flatMap(({ permissions }) => Object.keys(permissions));
    for (const context of contexts.filter((name) => treeOfContext(name) === undefined)) {
      for (const locale of locales) {
        const excess = roles.inContext(context, locale) & ~actor.maskIn(context, locale);
        refuse(excess, `in "${context}"`, locale);
      }
    }

    const named = contexts.flatMap((context) => treeOfContext(context) ?? []);
    const withEntries = [roles, actor].flatMap(({ policy }) => [...policy.entries.keys()]);
    for (const tree of new Set([EVERY_TREE, ...named, ...withEntries]))
      await this.requireHeldIn(actor, tree, locales, roles, RoleSet.of(roles.policy));
    requireMemberships(actor, roles, locales);
  }

  /** The actor must hold all that `after` allows in a tree and `before` did not. */
  async requireHeldIn(
    actor: Principal,
    tree: string,
    locales: string[],
    after: RoleSet,
    before: RoleSet,
  ): Promise<void> {
    const rights = actor.in(tree);
    const marks = [...after.marks(tree), ...before.marks(tree), ...rights.marks()];
    for (const lineage of [[], ...(await this.nodes.lineagesOf(tree, marks)).values()]) {
      const where = `${lineage.length > 0 ? 'on a node of' : 'in'} the tree "${tree}"`;
      for (const locale of locales) {
        const maskOf = (set: RoleSet): number => set.decide(tree, lineage, locale).mask;
        refuse(maskOf(after) & ~maskOf(before) & ~rights.maskAt(lineage, locale), where, locale);
      }
    }
  }

  /** For whatever is done to a user: a new password would give the actor all that the user has. */
  async requireAbove(actor: Principal, roles: RoleSet, userId: string): Promise<void> {
    if (actor.isAdministrator) return;
    await this.requireHeld(actor, roles);
    for (const realm of roles.policy.realmsById.values()) {
      if (!realm.users.includes(userId) || actor.opens(realm, OTHER_LOCALES)) continue;
      if (!actor.in(realm.tree).everywhere('view', OTHER_LOCALES))
        throw notHeld(`a realm of the tree "${realm.tree}"`);
    }
  }

  /** An entry can deny, so whoever loses a role with entries may gain by it. */
  async requireMayWithdraw(actor: Principal, roles: RoleSet): Promise<void> {
    if (actor.isAdministrator) return;
    for (const tree of roles.policy.entries.keys()) {
      const marked = roles.marks(tree).map((nodeId) => ({ tree, nodeId }));
      if ((await this.nodes.permitted(actor, marked, 'security')).length < marked.length)
        throw notHeld(`the permission "security" on a node of the tree "${tree}"`);
    }
  }
}

/** A role that opens realms can be given by one who has it, or who may read the whole tree anyway. */
function requireMemberships(actor: Principal, roles: RoleSet, locales: string[]): void {
  for (const { role } of roles.holdings) {
    const realms = [...roles.policy.realmsById.values()].filter((realm) => realm.role === role.id);
    const trees = [...realms.map(({ tree }) => tree), siteOfSystem(role.system) ?? []].flat();
    for (const locale of locales.filter((at) => roles.holds(role.id, at))) {
      if (actor.holds(role.id, locale)) continue;
      if (trees.some((tree) => !actor.in(tree).everywhere('view', locale)))
        throw notHeld(`the role "${role.name}"`);
    }
  }
}

/** Called after a change of a user or a group, whose transaction it then undoes. */
export async function requireAnAdministrator({ store, session, policy }: Change): Promise<void> {
  const confers = (holder: Holder): boolean => new RoleSet(policy, holder).isAdministrator;
  const groups = [...policy.groups.keys()].filter((id) => confers({ roles: [], groups: [id] }));
  const filter = {
    enabled: true,
    locked: false,
    $nor: [{ passwordHash: null, signOn: { $exists: false } }],
    $or: [{ 'roles.role': ADMINISTRATOR_ROLE }, { groups: { $in: groups } }],
  };
  if (await store.users.findOne(filter, { session })) return;
  throw new Problem(409, 'last-administrator', 'That would leave no administrator who can log in.');
}
