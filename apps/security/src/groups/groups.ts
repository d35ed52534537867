import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { type Policy, type Principal, RoleSet } from '#access';
import {
  type CreateGroupInput,
  type GroupAnswer,
  InvalidInput,
  type UpdateGroupInput,
} from '#contracts';
import type { Call } from '../directory/call.js';
import type { Change } from '../directory/change.js';
import { Directory } from '../directory/directory.js';
import { assignmentsOf, groupIdsOf, named, requireFreeName } from '../directory/names.js';
import { Grants, requireAnAdministrator } from '../grants/grants.js';

@Injectable()
export class Groups {
  constructor(
    private readonly directory: Directory,
    private readonly grants: Grants,
  ) {}

  create(call: Call, input: CreateGroupInput): Promise<GroupAnswer> {
    const blank = { id: uuid(), name: input.name, roles: [], groups: [] };
    return this.directory.change(call, (change) => this.save(call, change, blank, input, 'create'));
  }

  update(call: Call, ref: string, input: UpdateGroupInput): Promise<GroupAnswer> {
    return this.directory.change(call, (change) =>
      this.save(call, change, named(change.before.groups, 'group', ref), input, 'update'),
    );
  }

  delete(call: Call, ref: string): Promise<void> {
    return this.directory.change(call, async (change) => {
      const { id, name } = named(change.before.groups, 'group', ref);
      const without = <Holder extends { groups: string[] }>(holder: Holder): Holder => ({
        ...holder,
        groups: holder.groups.filter((other) => other !== id),
      });
      for (const user of await change.findUsers({ groups: id }))
        await change.putUser(without(user));
      for (const group of change.before.groups.values())
        if (group.groups.includes(id)) await change.set('group', group.id, without(group));
      await change.set('group', id, null);
      await this.check(call.actor, change, id);
      change.deed = { resource: 'group', action: 'delete', resourceId: id, details: { name } };
    });
  }

  private async save(
    { actor }: Call,
    change: Change,
    stored: GroupAnswer,
    input: UpdateGroupInput,
    action: string,
  ): Promise<GroupAnswer> {
    const { before } = change;
    const group = {
      id: stored.id,
      name: input.name ?? stored.name,
      roles: input.roles ? assignmentsOf(before, input.roles) : stored.roles,
      groups: input.groups ? groupIdsOf(before, input.groups) : stored.groups,
    };
    requireFreeName(before.groups, group);
    requireNoCycle(before, group);
    await change.set('group', group.id, group);
    await this.check(actor, change, group.id);
    const { id: resourceId, ...details } = group;
    change.deed = { resource: 'group', action, resourceId, details };
    return group;
  }

  private async check(actor: Principal, change: Change, id: string): Promise<void> {
    const member = { roles: [], groups: [id] };
    const [before, after] = [
      new RoleSet(change.before, member),
      new RoleSet(change.policy, member),
    ];
    await this.grants.requireHeld(actor, before);
    await this.grants.requireHeld(actor, after);
    // A role counts as lost if it is lost in any locale.
    const lost = before.holdings.filter(({ role, locales }) =>
      (locales ?? ['']).some((locale) => !after.holds(role.id, locale)),
    );
    const withdrawn = RoleSet.of(change.before, ...lost.map(({ role }) => role.id));
    await this.grants.requireMayWithdraw(actor, withdrawn);
    // Beside a member's other roles, each new one may count where it did not alone.
    for (const { role, locales } of after.holdings) {
      const alone = new RoleSet(change.policy, { roles: [{ role: role.id, locales }], groups: [] });
      await this.grants.requireHeld(actor, alone);
    }
    await requireAnAdministrator(change);
  }
}

function requireNoCycle(policy: Policy, { id, groups }: GroupAnswer): void {
  const reached = new Set(groups);
  for (const at of reached) policy.groups.get(at)?.groups.forEach((next) => reached.add(next));
  if (reached.has(id)) throw InvalidInput.at('groups', 'A group cannot hold itself');
}
