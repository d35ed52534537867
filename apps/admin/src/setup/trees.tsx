import type { ReactNode } from 'react';
import type { TreeAnswer } from '#contracts';
import { request } from '../api/http.js';
import { useList } from '../api/queries.js';
import { type Property, choice, field } from '../forms/model.js';
import type { WithId } from '../security/accounts.js';
import { confirm } from '../ui/actions.js';
import { Resource } from '../ui/resource.js';
import { humanize } from '../ui/text.js';

function fieldsOf(tree?: TreeAnswer): Property[] {
  const ofSites = { visibleCondition: 'kind == "site"' };
  const fixed = [
    field('key', 'text_line', { mandatory: true, placeholder: 'Such as shop', colspan: 6 }),
    choice('kind', ['site', 'collection'], { mandatory: true, defaultValue: 'site', colspan: 6 }),
  ];
  return [
    ...(tree ? [] : fixed),
    field('name', 'text_line'),
    field('locales', 'select', {
      title: 'Languages',
      info: 'Such as en or de-CH. The first is the default',
      defaultValue: ['en'],
    }),
    field('fallbacks', 'pairs', {
      info: 'By language, the one that is served where it is missing',
    }),
    field('hosts', 'select', { info: 'The first is the main one', ...ofSites }),
    field('localeHosts', 'pairs', { title: 'Hosts by language', ...ofSites }),
    field('redirectToMainHost', 'checkbox', {
      title: 'Send browsers to the main host',
      ...ofSites,
    }),
  ];
}

async function remove({ key, name }: TreeAnswer): Promise<unknown> {
  const isSure = await confirm(
    `Delete “${name}” for good?`,
    'All that it holds is deleted, and does not go to the trash. That cannot be undone.',
    'Delete everything in it',
  );
  return isSure && request('DELETE', `/trees/${key}?force=true`);
}

export function Trees({ id }: WithId): ReactNode {
  const declared = useList<{ key: string }>('/collections').data?.items ?? [];
  return (
    <Resource<TreeAnswer>
      path="/trees"
      home="/sites"
      title="Sites and collections"
      noun="tree"
      context="trees"
      id={id}
      idOf={({ key }) => key}
      fields={fieldsOf}
      remove={remove}
      isPermanent={({ key }) => key === 'settings' || declared.some((each) => each.key === key)}
      empty="There are no trees."
      columns={[
        { title: 'Name', cell: ({ name }) => name },
        { title: 'Kind', cell: ({ kind }) => humanize(kind) },
        { title: 'Languages', cell: ({ locales }) => locales.join(', ') },
        { title: 'Hosts', cell: ({ hosts }) => hosts.join(', ') },
      ]}
    />
  );
}
