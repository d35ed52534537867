import type { ReactNode } from 'react';
import type { Assignment, GroupAnswer, RoleAnswer, UserAnswer } from '#contracts';
import { request } from '../api/http.js';
import { useList } from '../api/queries.js';
import { useSites, useTrees } from '../api/trees.js';
import { type Property, type Values, choice, field, listIn } from '../forms/model.js';
import { rows } from '../forms/widgets/containers.js';
import { useCan } from '../session/rights.js';
import { ActButton } from '../ui/actions.js';
import { Resource } from '../ui/resource.js';
import { Mark, count } from '../ui/text.js';
import { matrixField } from './matrix.js';
import { optionsFrom, useNames } from './names.js';

export interface WithId {
  id?: string;
}

const half = { colspan: 6 };

/** The roles and groups that a user or a group holds. */
function useHoldings(): {
  fields: Property[];
  of: (values: Values) => Values;
  named: (row: { roles: Assignment[] }) => string;
} {
  const { roles, groups, nameOfRole } = useNames();
  const locales = [...new Set(useTrees().flatMap((tree) => tree.locales))];
  const assignment = [
    field('role', 'single_select', { params: optionsFrom(roles), mandatory: true, ...half }),
    field('locales', 'select', {
      title: 'Only in',
      placeholder: 'Every language',
      params: { values: locales },
      ...half,
    }),
  ];
  return {
    fields: [
      rows('roles', 'role', assignment),
      field('groups', 'select', { params: { values: optionsFrom(groups).values ?? [] } }),
    ],
    of: (values) => ({
      roles: listIn(values.roles as Assignment[]).map(({ role, locales: some }) => ({
        role,
        locales: some?.length ? some : null,
      })),
      groups: values.groups ?? [],
    }),
    named: (row) => row.roles.map(({ role }) => nameOfRole(role)).join(', '),
  };
}

export function Users({ id }: WithId): ReactNode {
  const holdings = useHoldings();
  const can = useCan();
  const fields = (user?: UserAnswer): Property[] => [
    field('username', 'text_line', { mandatory: true, ...half }),
    field('name', 'text_line', { title: 'Full name', ...half }),
    field('email', 'email', { title: 'Mail address', ...half }),
    field('password', 'password', { title: user ? 'New password' : 'Password', ...half }),
    field('enabled', 'checkbox', { defaultValue: true, ...half }),
    field('locked', 'checkbox', half),
    ...holdings.fields,
  ];
  return (
    <Resource<UserAnswer>
      path="/users"
      title="Users"
      noun="user"
      context="users"
      isSearchable
      empty="There are no users."
      {...{ id, fields }}
      toBody={(values) => ({
        ...values,
        name: values.name ?? '',
        email: values.email ?? null,
        ...holdings.of(values),
      })}
      columns={[
        { title: 'Username', cell: ({ username }) => username },
        { title: 'Name', cell: ({ name }) => name },
        { title: 'Mail address', cell: ({ email }) => email },
        { title: 'Roles', cell: holdings.named },
        {
          title: 'State',
          cell: ({ locked, enabled }) => (
            <Mark tone={locked ? 'bad' : enabled ? 'good' : undefined}>
              {locked ? 'Locked' : enabled ? 'Active' : 'Disabled'}
            </Mark>
          ),
        },
      ]}
      details={(user) =>
        user.secondFactor &&
        can('users', 'edit') && (
          <ActButton
            w="fit-content"
            work={() => request('DELETE', `/users/${user.id}/second-factor`)}
            done="The second factor is off."
          >
            Remove their second factor
          </ActButton>
        )
      }
    />
  );
}

export function Groups({ id }: WithId): ReactNode {
  const holdings = useHoldings();
  return (
    <Resource<GroupAnswer>
      path="/groups"
      title="Groups"
      noun="group"
      context="users"
      isSearchable
      id={id}
      empty="A group gives its users several roles at once. There is none yet."
      fields={() => [field('name', 'text_line', { mandatory: true }), ...holdings.fields]}
      toBody={(values) => ({ ...values, ...holdings.of(values) })}
      columns={[
        { title: 'Name', cell: ({ name }) => name },
        { title: 'Roles', cell: holdings.named },
      ]}
    />
  );
}

export function Roles({ id }: WithId): ReactNode {
  const contexts = useList<{ name: string; title: string }>('/security-contexts').data?.items ?? [];
  const systems = [
    { name: 'admin', title: 'Editors' },
    ...useSites().map(({ key, name }) => ({ name: `site:${key}`, title: `Members of ${name}` })),
  ];
  const fields = (role?: RoleAnswer): Property[] => [
    field('name', 'text_line', { mandatory: true, ...half }),
    choice('system', systems, { title: 'Is for', mandatory: true, defaultValue: 'admin', ...half }),
    ...(role?.administrator
      ? []
      : [
          matrixField(
            'permissions',
            contexts.map(({ name, title }) => [name, title]),
            { visibleCondition: 'system == "admin"' },
          ),
        ]),
  ];
  return (
    <Resource<RoleAnswer>
      path="/roles"
      title="Roles"
      noun="role"
      context="roles"
      isSearchable
      width="xl"
      empty="There are no roles."
      {...{ id, fields }}
      isReadOnly={({ administrator }) => administrator}
      toBody={(values) => ({
        ...values,
        permissions: values.system === 'admin' ? values.permissions : {},
      })}
      columns={[
        { title: 'Name', cell: ({ name }) => name },
        {
          title: 'Is for',
          cell: ({ system }) => systems.find(({ name }) => name === system)?.title ?? system,
        },
        {
          title: 'Rights',
          cell: ({ administrator, permissions }) =>
            administrator ? 'Everything' : `In ${count(Object.keys(permissions).length, 'area')}`,
        },
      ]}
    />
  );
}
