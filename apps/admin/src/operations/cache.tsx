import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import type { CacheTargetAnswer } from '#contracts';
import { request } from '../api/http.js';
import { useTrees } from '../api/trees.js';
import { ask } from '../forms/form.js';
import { type Property, type Values, choice, field } from '../forms/model.js';
import type { WithId } from '../security/accounts.js';
import { useCan } from '../session/rights.js';
import { showSecret, tell } from '../ui/actions.js';
import { Resource } from '../ui/resource.js';
import { Mark, count, humanize } from '../ui/text.js';

/** Each with the kinds of target that take it. */
const MEMBERS: [Property, string[]][] = [
  [field('url', 'url', { title: 'URL' }), ['varnish', 'souin', 'webhook']],
  [field('serviceId', 'text_line'), ['fastly']],
  [field('zoneId', 'text_line'), ['cloudflare']],
  [field('token', 'password', { title: 'API token' }), ['fastly', 'cloudflare', 'souin']],
  [choice('plan', ['free', 'pro', 'business', 'enterprise']), ['cloudflare']],
  [field('site', 'text_line', { title: 'Only for the site with this key' }), ['webhook']],
  [
    field('soft', 'checkbox', { title: 'Mark pages as stale rather than drop them' }),
    ['varnish', 'fastly'],
  ],
];

const FIELDS = [
  choice('kind', ['varnish', 'fastly', 'cloudflare', 'souin', 'webhook'], {
    mandatory: true,
    defaultValue: 'varnish',
  }),
  ...MEMBERS.map(([member, kinds]) => ({
    ...member,
    visibleCondition: `kind in ${JSON.stringify(kinds)}`,
  })),
  field('requestsPerMinute', 'number', { placeholder: 'As its kind allows' }),
];

function bodyOf(values: Values): Values {
  const fits = (name: string): boolean =>
    MEMBERS.find(([member]) => member.name === name)?.[1].includes(values.kind as string) ?? true;
  return Object.fromEntries(Object.entries(values).filter(([name]) => fits(name)));
}

export function Cache({ id }: WithId): ReactNode {
  const trees = useTrees().map(({ key, name }) => ({ name: key, title: name }));
  const purge = (): void =>
    ask(
      'Purge',
      {
        fields: [
          field('urls', 'select', { title: 'These URLs' }),
          choice('tree', trees, { title: 'All of this tree' }),
          field('everything', 'checkbox'),
        ],
        label: 'Purge',
        onSubmit: async (values) =>
          tell(
            `Purging ${count((await request<{ targets: number }>('POST', '/cache-purges', values)).targets, 'target')}.`,
          ),
      },
      'Changes are purged by themselves. This is for new templates or code.',
    );
  return (
    <Resource<CacheTargetAnswer>
      path="/cache-targets"
      title="Cache targets"
      noun="target"
      context="cache"
      isFixed
      id={id}
      fields={() => FIELDS}
      toBody={bodyOf}
      empty="A target is a proxy or CDN that is purged of what changes. There is none yet."
      actions={
        useCan()('cache', 'edit') && (
          <Button variant="default" onClick={purge}>
            Purge…
          </Button>
        )
      }
      onCreated={({ secret }) => secret && showSecret('Its requests are signed with this', secret)}
      columns={[
        { title: 'Kind', cell: ({ kind }) => humanize(kind) },
        { title: 'URL', cell: ({ url }) => url },
        {
          title: 'State',
          cell: ({ lastError }) =>
            lastError ? (
              <>
                <Mark tone="bad">Failing</Mark> {lastError}
              </>
            ) : (
              <Mark tone="good">No failure</Mark>
            ),
        },
      ]}
    />
  );
}
