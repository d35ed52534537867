import { Button, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type {
  Explanation,
  NodeAnswer,
  NodePermissionsAnswer,
  PreviewLinkAnswer,
  RealmAnswer,
} from '#contracts';
import { request, withQuery } from '../api/http.js';
import { useApi, useList } from '../api/queries.js';
import type { Scope } from '../api/trees.js';
import { Form, ask } from '../forms/form.js';
import { useNames } from '../security/names.js';
import { REALM_COLUMNS, realmBody, useRealmFields } from '../security/realm-form.js';
import { matrixField } from '../security/matrix.js';
import { PERMISSIONS, allows, useCan } from '../session/rights.js';
import { ActButton, confirm, tell } from '../ui/actions.js';
import { Card } from '../ui/page.js';
import { SearchBox, useUrlState } from '../ui/params.js';
import { Loaded } from '../ui/states.js';
import { ListTable, Rows } from '../ui/table.js';
import { Mark, humanize, timeOf } from '../ui/text.js';

interface Props {
  scope: Scope;
  node: NodeAnswer;
}

export function NodePermissions(props: Props): ReactNode {
  return (
    <>
      <Entries {...props} />
      <Realms {...props} />
      <Why {...props} />
      <PreviewLinks {...props} />
    </>
  );
}

function Entries({ scope, node }: Props): ReactNode {
  const path = `/permissions/${scope.tree.key}/${node.id}`;
  const query = useApi<NodePermissionsAnswer>(path, { isFresh: true });
  const mayListRoles = useCan()('roles');
  const { roles, nameOfRole } = useNames();
  return (
    <Card title="Editors">
      <Loaded query={query}>
        {({ permissions, inherited }) => {
          const ids = [
            ...new Set([
              ...roles
                .filter((role) => role.system === 'admin' && !role.administrator)
                .map(({ id }) => id),
              ...Object.keys(permissions),
            ]),
          ];
          const above = inherited.flatMap((entry) => Object.entries(entry.permissions));
          const info =
            'A role that has rights of its own here has them for all below, in place of its usual ones';
          return (
            <>
              {ids.length === 0 ? (
                <Text size="sm" c="dimmed">
                  {mayListRoles
                    ? 'There are no roles yet but that of administrators, who may do everything.'
                    : 'To give a role rights here, you must be allowed to view roles.'}
                </Text>
              ) : (
                <Form
                  fields={[
                    matrixField(
                      'permissions',
                      ids.map((id) => [id, nameOfRole(id)]),
                      { title: 'Rights by role', info },
                      true,
                    ),
                  ]}
                  initial={{ permissions }}
                  label="Save rights"
                  guardsWork
                  onSubmit={(values) =>
                    request('PUT', path, { permissions: {}, ...values }).then(() =>
                      tell('The rights are in force.'),
                    )
                  }
                />
              )}
              {above.map(([id, mask], at) => (
                <Text key={at} size="sm" c="dimmed" mt="xs">
                  From above, {nameOfRole(id)}:{' '}
                  {PERMISSIONS.filter((name) => allows({ permissions: mask }, name)).join(', ') ||
                    'nothing'}
                </Text>
              ))}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}

function Realms({ scope: { tree }, node }: Props): ReactNode {
  const place = { tree: tree.key, nodeId: node.id };
  const list = useList<RealmAnswer>(withQuery('/realms', { ...place, limit: 100 }));
  const fields = useRealmFields();
  const protect = (): void =>
    ask('Protect it', {
      fields,
      onSubmit: (values) => request('POST', '/realms', realmBody({ ...values, ...place })),
    });
  const lift = async ({ id, name }: RealmAnswer): Promise<unknown> =>
    (await confirm(`Lift “${name}”?`, 'Visitors then get what it protects.', 'Lift')) &&
    request('DELETE', `/realms/${id}`);
  return (
    <Card
      title="Visitors"
      actions={
        <Button size="xs" variant="default" onClick={protect}>
          Protect
        </Button>
      }
    >
      <ListTable
        query={list}
        empty="It has no realm of its own."
        linkOf={({ id }) => `/realms/${id}`}
        columns={[
          ...REALM_COLUMNS,
          {
            title: '',
            cell: (realm) => (
              <ActButton size="compact-xs" work={() => lift(realm)}>
                Lift
              </ActButton>
            ),
          },
        ]}
      />
    </Card>
  );
}

function Why({ scope: { tree, locale }, node }: Props): ReactNode {
  const [{ user }, set] = useUrlState();
  const query = useApi<Explanation>(
    user ? withQuery(`/permissions/${tree.key}/${node.id}/explanation`, { user, locale }) : null,
  );
  return (
    <Card
      title="What may someone do here?"
      actions={
        <SearchBox label="Name of a user" value={user} onChange={(next) => set({ user: next })} />
      }
    >
      {user && (
        <Loaded query={query}>
          {({ permissions }) => (
            <Rows
              rows={Object.entries(permissions)}
              columns={[
                { title: 'Permission', cell: ([name]) => humanize(name) },
                {
                  title: 'Granted',
                  cell: ([, { granted }]) => (
                    <Mark tone={granted ? 'good' : undefined}>{granted ? 'Yes' : 'No'}</Mark>
                  ),
                },
                { title: 'Why', cell: ([, { reason }]) => reason },
              ]}
            />
          )}
        </Loaded>
      )}
    </Card>
  );
}

function PreviewLinks({ scope: { tree }, node }: Props): ReactNode {
  const links =
    useList<PreviewLinkAnswer>(
      withQuery('/preview-links', { tree: tree.key, nodeId: node.id, limit: 100 }),
    ).data?.items ?? [];
  return (
    links.length > 0 && (
      <Card title="Preview links">
        <Rows
          rows={links}
          columns={[
            { title: 'Made by', cell: ({ createdBy }) => createdBy },
            { title: 'Valid until', cell: ({ expiresAt }) => timeOf(expiresAt) },
            {
              title: '',
              cell: ({ id }) => (
                <ActButton size="compact-xs" work={() => request('DELETE', `/preview-links/${id}`)}>
                  Revoke
                </ActButton>
              ),
            },
          ]}
        />
      </Card>
    )
  );
}
