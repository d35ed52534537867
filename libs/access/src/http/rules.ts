import { SetMetadata, applyDecorators } from '@nestjs/common';
import { ApiBearerAuth, ApiExtension, ApiTags } from '@nestjs/swagger';
import { type Area, Forbidden, type Permission } from '#contracts';
import type { Principal } from '../rights/principal.js';

/** What it takes to get into a route. It stands in the OpenAPI document as `x-needs`. */
export type Rule =
  | { kind: 'login' | 'staff' | 'administrator' }
  | { kind: 'area'; context: Area; permission: Permission }
  | { kind: 'tree'; permission: Permission; tree?: string };

export const RULE = Symbol('rule');

function ruled(rule: Rule): MethodDecorator {
  return applyDecorators(SetMetadata(RULE, rule), ApiExtension('x-needs', rule));
}

/** For any user, a site's member too. */
export function NeedsLogin(): MethodDecorator {
  return ruled({ kind: 'login' });
}

/** For whoever holds a role of the admin. */
export function NeedsStaff(): MethodDecorator {
  return ruled({ kind: 'staff' });
}

/** For what gives or takes everything at once. */
export function NeedsAdministrator(): MethodDecorator {
  return ruled({ kind: 'administrator' });
}

export function Needs(context: Area, permission: Permission): MethodDecorator {
  return ruled({ kind: 'area', context, permission });
}

/** On some node of the given tree, else of the route's, else of any. The handler checks on which. */
export function NeedsInTree(permission: Permission, tree?: string): MethodDecorator {
  return ruled({ kind: 'tree', permission, tree });
}

/** Documents a controller's routes as needing a token. */
export function AdminApi(area: string): ClassDecorator & MethodDecorator {
  return applyDecorators(ApiTags(area), ApiBearerAuth());
}

export function enforce(rule: Rule | undefined, actor: Principal, tree: string | undefined): void {
  switch (rule?.kind) {
    case undefined:
      throw new Forbidden('The route has no rule, so nobody may use it.');
    case 'login':
      return;
    case 'staff':
      if (!actor.isStaff) throw new Forbidden('You hold no role of the admin.');
      return;
    case 'administrator':
      if (!actor.isAdministrator) throw new Forbidden('It takes an administrator.');
      return;
    case 'area':
      return actor.require(rule.context, rule.permission);
    case 'tree':
      tree = rule.tree ?? tree;
      if (tree !== undefined) return actor.in(tree).requireSomewhere(rule.permission);
      if (!actor.canInSomeTree(rule.permission))
        throw Forbidden.lacking(rule.permission, 'in every tree');
  }
}
