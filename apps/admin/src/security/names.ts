import type { GroupAnswer, RoleAnswer, UserAnswer } from '#contracts';
import { useList } from '../api/queries.js';
import { useCan } from '../session/rights.js';

interface Names {
  roles: RoleAnswer[];
  groups: GroupAnswer[];
  nameOfRole: (id: string) => string;
}

/** As far as the user may list them. */
export function useNames(): Names {
  const can = useCan();
  const roles = useList<RoleAnswer>(can('roles') ? '/roles?limit=1000' : null).data?.items ?? [];
  const groups = useList<GroupAnswer>(can('users') ? '/groups?limit=1000' : null).data?.items ?? [];
  return { roles, groups, nameOfRole: (id) => roles.find((role) => role.id === id)?.name ?? id };
}

export function useUsers(): UserAnswer[] {
  return useList<UserAnswer>(useCan()('users') ? '/users?limit=2000' : null).data?.items ?? [];
}

/** With none to list, a name can be typed. */
export function optionsFrom(things: { id: string; name: string; username?: string }[]): {
  values?: unknown[];
} {
  return things.length > 0
    ? { values: things.map(({ id, name, username }) => ({ name: id, title: username ?? name })) }
    : {};
}
