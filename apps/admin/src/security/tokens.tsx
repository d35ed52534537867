import type { ReactNode } from 'react';
import type { TokenAnswer } from '#contracts';
import { field } from '../forms/model.js';
import { useUser } from '../session/rights.js';
import { showSecret } from '../ui/actions.js';
import { Choice, useUrlState } from '../ui/params.js';
import { Resource } from '../ui/resource.js';
import { timeOf } from '../ui/text.js';
import type { WithId } from './accounts.js';
import { optionsFrom, useNames, useUsers } from './names.js';

export function Tokens({ id }: WithId): ReactNode {
  const { roles, nameOfRole } = useNames();
  const [{ all }, set] = useUrlState();
  const me = useUser();
  const users = [me, ...useUsers()];
  return (
    <Resource<TokenAnswer>
      path="/tokens"
      title="API tokens"
      noun="token"
      context="tokens"
      isFixed
      id={id}
      query={{ all }}
      empty="A token lets a program use the API. There is none yet."
      actions={
        me.administrator && (
          <Choice
            label="Whose"
            value={all ?? ''}
            options={[
              ['', 'Mine'],
              ['true', "Everyone's"],
            ]}
            onChange={(next) => set({ all: next })}
          />
        )
      }
      fields={() => [
        field('name', 'text_line', { mandatory: true }),
        field('role', 'single_select', {
          title: 'Limited to the role',
          params: optionsFrom(roles),
          colspan: 6,
        }),
        field('expiresAt', 'instant', { title: 'Valid until', colspan: 6 }),
      ]}
      onCreated={({ token = '' }) => showSecret('Your new token', token)}
      columns={[
        { title: 'Name', cell: ({ name }) => name },
        {
          title: 'Owner',
          cell: ({ userId }) => users.find((user) => user.id === userId)?.username,
        },
        { title: 'Role', cell: ({ role }) => (role ? nameOfRole(role) : "All its owner's") },
        { title: 'Valid until', cell: ({ expiresAt }) => timeOf(expiresAt) || 'No expiry' },
      ]}
    />
  );
}
