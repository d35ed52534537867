import type { ReactNode } from 'react';
import type { RedirectAnswer } from '#contracts';
import { useSites } from '../api/trees.js';
import { choice, field, selection } from '../forms/model.js';
import type { WithId } from '../security/accounts.js';
import { NodeName } from '../forms/widgets/node-of-tree.js';
import { Resource } from '../ui/resource.js';

const STATUSES = {
  301: 'Moved for good',
  302: 'Moved for now',
  307: 'For now, forms too',
  308: 'For good, forms too',
  410: 'Gone',
};

export function Redirects({ id }: WithId): ReactNode {
  const sites = useSites().map(({ key, name }) => ({ name: key, title: name }));
  const statuses = Object.entries(STATUSES).map(([status, title]) => ({
    name: Number(status),
    title: `${status}: ${title}`,
  }));
  return (
    <Resource<RedirectAnswer>
      path="/redirects"
      title="Redirects"
      noun="redirect"
      context="tree:redirects"
      isSearchable
      id={id}
      empty="Pages that move are followed by themselves. There are no other redirects yet."
      fields={() => [
        choice('site', sites, { mandatory: true, defaultValue: sites[0]?.name, colspan: 6 }),
        choice('status', statuses, { mandatory: true, defaultValue: 301, colspan: 6 }),
        field('source', 'text_line', {
          title: 'From',
          mandatory: true,
          placeholder: '/old/*',
          info: 'A path, where * stands for any text',
        }),
        selection('page', null, false, { title: 'To the page', visibleCondition: 'status != 410' }),
        field('target', 'text_line', {
          title: 'Or to a path or URL',
          visibleCondition: 'status != 410 && !page',
        }),
      ]}
      toBody={({ page = null, target = null, ...values }) => ({
        ...values,
        ...(values.status === 410
          ? { page: null, target: null }
          : { page, target: page ? null : target }),
      })}
      columns={[
        { title: 'From', cell: ({ source }) => source },
        {
          title: 'To',
          cell: ({ page, target }) => (page ? <NodeName tree={null} id={page} /> : target),
        },
        { title: 'Status', cell: ({ status }) => STATUSES[status] },
        {
          title: 'Site',
          cell: ({ site }) => sites.find(({ name }) => name === site)?.title ?? site,
        },
      ]}
    />
  );
}
