import type { RealmAnswer } from '#contracts';
import { type Property, type Values, choice, field } from '../forms/model.js';
import type { Column } from '../ui/table.js';
import { optionsFrom, useNames, useUsers } from './names.js';

const TYPES = { plain_password: 'A password', bearer_role: 'A role', bearer_user: 'Named users' };
const BEHAVIOURS = {
  deny: 'Nothing',
  hide_blocks: 'The page without its blocks',
  none: 'Everything',
};

const optionsOf = (titles: Record<string, string>): object[] =>
  Object.entries(titles).map(([name, title]) => ({ name, title }));

export const REALM_COLUMNS: Column<RealmAnswer>[] = [
  { title: 'Name', cell: ({ name }) => name },
  { title: 'Opened by', cell: ({ type }) => TYPES[type] },
  { title: 'Others get', cell: ({ behaviour }) => BEHAVIOURS[behaviour] },
];

export function useRealmFields(): Property[] {
  const when = (type: string): Partial<Property> => ({ visibleCondition: `type == "${type}"` });
  return [
    field('name', 'text_line', { mandatory: true, info: 'Visitors are told it' }),
    choice('type', optionsOf(TYPES), {
      title: 'Opened by',
      mandatory: true,
      defaultValue: 'plain_password',
      colspan: 6,
    }),
    choice('behaviour', optionsOf(BEHAVIOURS), {
      title: 'Others get',
      mandatory: true,
      defaultValue: 'deny',
      colspan: 6,
    }),
    field('password', 'password', when('plain_password')),
    field('role', 'single_select', {
      params: optionsFrom(useNames().roles),
      ...when('bearer_role'),
    }),
    field('users', 'select', { params: optionsFrom(useUsers()), ...when('bearer_user') }),
    field('inherit', 'checkbox', { title: 'Covers the pages below too', defaultValue: true }),
  ];
}

/** Only what fits its type. */
export function realmBody({ password, role, users = [], ...values }: Values): Values {
  return {
    ...values,
    ...{ plain_password: { password }, bearer_role: { role }, bearer_user: { users } }[
      values.type as keyof typeof TYPES
    ],
  };
}
