import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { RoleSet } from '#access';
import {
  ADMIN_SYSTEM,
  AREAS,
  type CreateRoleInput,
  EVERY_TREE,
  InvalidInput,
  Problem,
  type RoleAnswer,
  SETTINGS_TREE,
  type UpdateRoleInput,
  treeKey,
  treeOfContext,
} from '#contracts';
import { Project } from '#project';
import type { Call } from '../directory/call.js';
import type { Change } from '../directory/change.js';
import { Directory } from '../directory/directory.js';
import { named, requireFreeName } from '../directory/names.js';
import { Grants } from '../grants/grants.js';

@Injectable()
export class Roles {
  constructor(
    private readonly directory: Directory,
    private readonly grants: Grants,
    private readonly project: Project,
  ) {}

  create(call: Call, input: CreateRoleInput): Promise<RoleAnswer> {
    const { name, system = ADMIN_SYSTEM, permissions = {} } = input;
    const role = { id: uuid(), name, system, administrator: false, permissions };
    return this.directory.change(call, (change) => this.save(call, change, role, 'create'));
  }

  update(call: Call, ref: string, input: UpdateRoleInput): Promise<RoleAnswer> {
    return this.directory.change(call, async (change) => {
      const stored = await this.changeable(call, change, ref);
      const { name, system, permissions } = { ...stored, ...input };
      if (system !== stored.system) throw InvalidInput.at('system', 'Cannot be changed');
      return this.save(call, change, { ...stored, name, permissions }, 'update');
    });
  }

  delete(call: Call, ref: string): Promise<void> {
    return this.directory.change(call, async (change) => {
      const { id, name } = await this.changeable(call, change, ref);
      const { before } = change;
      await this.grants.requireMayWithdraw(call.actor, RoleSet.of(before, id));
      if ([...before.realmsById.values()].some(({ role }) => role === id))
        throw new Problem(
          409,
          'role-in-use',
          `A realm admits the role "${name}". Change it first.`,
        );

      const without = <Holder extends { roles: { role: string }[] }>(holder: Holder): Holder => ({
        ...holder,
        roles: holder.roles.filter(({ role }) => role !== id),
      });
      for (const user of await change.findUsers({ 'roles.role': id }))
        await change.putUser(without(user));
      for (const group of before.groups.values()) {
        if (group.roles.some(({ role }) => role === id))
          await change.set('group', group.id, without(group));
      }
      for (const node of before.entriesById.values()) {
        const others = Object.entries(node.entries).filter(([role]) => role !== id);
        const rest = others.length > 0 ? { ...node, entries: Object.fromEntries(others) } : null;
        if (id in node.entries) await change.set('node', node.nodeId, rest);
      }
      await change.removeTokens({ role: id });
      await change.set('role', id, null);
      change.deed = { resource: 'role', action: 'delete', resourceId: id, details: { name } };
    });
  }

  private async changeable({ actor }: Call, { before }: Change, ref: string): Promise<RoleAnswer> {
    const role = named(before.roles, 'role', ref);
    await this.grants.requireHeld(actor, RoleSet.of(before, role.id));
    if (role.administrator)
      throw new Problem(409, 'role-is-built-in', "The administrator's role cannot be changed.");
    return role;
  }

  private async save(
    { actor }: Call,
    change: Change,
    role: RoleAnswer,
    action: string,
  ): Promise<RoleAnswer> {
    const { id, name, system, permissions } = role;
    this.checkContexts(role, change.before.roles.get(id));
    requireFreeName(change.before.roles, role);
    await change.set('role', id, role);
    await this.grants.requireHeld(actor, RoleSet.of(change.policy, id));
    change.deed = {
      resource: 'role',
      action,
      resourceId: id,
      details: { name, system, permissions },
    };
    return role;
  }

  /** A tree need not exist yet, and a context that the project has dropped may stay. */
  private checkContexts({ system, permissions }: RoleAnswer, stored?: RoleAnswer): void {
    const known = Object.keys({ ...AREAS, ...this.project.extensions.security.contexts });
    for (const context of Object.keys(permissions)) {
      const refuse = (message: string): Error => InvalidInput.at(`permissions.${context}`, message);
      if (system !== ADMIN_SYSTEM) throw refuse("A role of a site's members only opens realms");
      const tree = treeOfContext(context);
      if (tree === SETTINGS_TREE) throw refuse('Use the context "settings"');
      if (tree === EVERY_TREE || treeKey.safeParse(tree).success) continue;
      if (!known.includes(context) && !Object.hasOwn(stored?.permissions ?? {}, context))
        throw refuse(`Is not tree:<key>, tree:* or one of: ${known.join(', ')}`);
    }
  }
}
