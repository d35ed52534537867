import { Input } from '@mantine/core';
import type { ReactNode } from 'react';
import { useList } from '../../api/queries.js';
import { type NodeRow, useSites, useTrees } from '../../api/trees.js';
import { Fields } from '../fields.js';
import {
  type Property,
  type Values,
  type WidgetProps,
  choice,
  field,
  listIn,
  objectIn,
  selection,
} from '../model.js';
import { Blocks } from './blocks.js';
import { Several, optionsOf } from './scalars.js';

type Props = WidgetProps<Values>;

const half = { colspan: 6 };
const third = { colspan: 4 };

/** A value with members, each edited as a field. */
function Group({
  input,
  value,
  onChange,
  path,
  members,
  isBare,
}: Props & { members: Property[]; isBare?: boolean }): ReactNode {
  const { label, description, error, required, disabled } = input;
  const fields = (
    <Fields
      set={{ properties: members }}
      values={objectIn(value)}
      {...{ path, disabled }}
      onChange={(next) => onChange(Object.keys(next).length > 0 ? next : null)}
    />
  );
  return isBare ? (
    fields
  ) : (
    <Input.Wrapper {...{ label, description, error, required }} labelElement="div">
      <div className="inset" role="group" aria-label={label}>
        {fields}
      </div>
    </Input.Wrapper>
  );
}

/** A list of such values. */
export function Rows(props: WidgetProps<Values[]>): ReactNode {
  return <Blocks {...props} isPlain />;
}

export function rows(
  name: string,
  entry: string,
  properties: Property[],
  more: Partial<Property> = {},
): Property {
  return field(name, 'rows', { types: [{ name: entry, properties }], ...more });
}

export function Seo(props: Props): ReactNode {
  const frequencies = ['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never'];
  const members = [
    field('title', 'text_line', {
      title: 'Title in search results',
      info: "The page's own if empty. About 60 characters are shown",
    }),
    field('description', 'text_area', { info: 'About 160 characters are shown' }),
    field('canonicalUrl', 'url', { title: 'Canonical URL' }),
    selection('imageId', 'media', false, { title: 'Image for sharing' }),
    field('noIndex', 'checkbox', { title: 'Ask not to be indexed', ...third }),
    field('noFollow', 'checkbox', { title: 'Ask not to follow links', ...third }),
    field('hideInSitemap', 'checkbox', third),
    field('priority', 'number', { title: 'Priority in the sitemap, 0 to 1', ...half }),
    choice('changeFrequency', frequencies, half),
  ];
  return <Group {...props} members={members} isBare />;
}

export function Display(props: Props): ReactNode {
  const audiences =
    useList<NodeRow>(
      useTrees().some(({ key }) => key === 'audiences')
        ? '/trees/audiences/nodes?limit=200&fields=variants'
        : null,
    ).data?.items ?? [];
  const groups = audiences
    .filter(({ type }) => type === 'target_group')
    .map(({ id, key, label }) => ({ name: key ?? id, title: label }));
  const variants = audiences.flatMap(({ id, key, label, variants: all }) =>
    listIn(all as { key: string }[]).map((variant) => ({
      name: `${key ?? id}:${variant.key}`,
      title: `${label}: ${variant.key}`,
    })),
  );
  const members = [
    field('groups', 'select', {
      title: 'Only for these target groups',
      params: { values: groups },
      ...half,
    }),
    field('variants', 'select', {
      title: 'Only in these variants',
      params: { values: variants },
      ...half,
    }),
    field('from', 'instant', half),
    field('until', 'instant', half),
  ];
  return <Group {...props} members={members} isBare />;
}

export function Location(props: Props): ReactNode {
  const members = [
    field('title', 'text_line', { title: 'Name' }),
    field('street', 'text_line', { colspan: 9 }),
    field('number', 'text_line', { colspan: 3 }),
    field('code', 'text_line', { title: 'Postal code', ...third }),
    field('town', 'text_line', third),
    field('country', 'text_line', third),
    field('lat', 'number', { title: 'Latitude', mandatory: true, ...third }),
    field('long', 'number', { title: 'Longitude', mandatory: true, ...third }),
    field('zoom', 'number', third),
  ];
  return <Group {...props} members={members} />;
}

export function LinkTo(props: Props): ReactNode {
  const { params = {} } = props.property;
  const { provider } = objectIn(props.value);
  const excluded = optionsOf(params.excluded_types).map(({ value }) => value);
  const providers = optionsOf(params.types ?? ['page', 'external', 'media'])
    .map(({ value }) => value)
    .filter((each) => !excluded.includes(each));
  const collectionOf = useCollectionOf();
  const members = [
    choice('provider', providers, { title: 'Leads to', ...half }),
    ...(typeof provider === 'string'
      ? [
          choice('target', [{ name: '_blank', title: 'A new tab' }], {
            title: 'Opens in',
            placeholder: 'The same tab',
            ...half,
          }),
          provider === 'external'
            ? field('href', 'url', { title: 'URL' })
            : selection('href', collectionOf(provider), false, { title: 'Target' }),
          field('title', 'text_line', half),
          field('anchor', 'text_line', half),
        ]
      : []),
  ];
  const change = (next: Values | null): void =>
    props.onChange(
      !next?.provider ? null : next.provider === provider ? next : { provider: next.provider },
    );
  return <Group {...props} members={members} onChange={change} />;
}

/** The tree of a provider such as `pages`, `event` or `media`. Null for the sites. */
function useCollectionOf(): (provider: string) => string | null {
  const keys = useTrees()
    .filter(({ kind }) => kind === 'collection')
    .map(({ key }) => key);
  return (provider) =>
    keys.find((key) => [provider, `${provider}s`, provider.replace(/y$/, 'ies')].includes(key)) ??
    null;
}

const presentAs = ({ params }: Property): Property[] =>
  params?.present_as
    ? [
        choice(
          'presentAs',
          listIn(
            optionsOf(params.present_as).map(({ value, label }) => ({ name: value, title: label })),
          ),
          half,
        ),
      ]
    : [];

export function SmartContent(props: Props): ReactNode {
  const { provider = 'pages' } = props.property.params ?? {};
  const operators = [
    { name: 'or', title: 'Any of them' },
    { name: 'and', title: 'All of them' },
  ];
  const members = [
    selection('dataSource', useCollectionOf()(provider as string), false, { title: 'From below' }),
    field('includeSubFolders', 'checkbox', { title: 'At any depth' }),
    selection('categories', 'categories', true, { colspan: 8 }),
    choice('categoryOperator', operators, { title: 'Categories to match', ...third }),
    field('tags', 'tag_selection', { colspan: 8 }),
    choice('tagOperator', operators, { title: 'Tags to match', ...third }),
    field('types', 'select'),
    choice(
      'sortBy',
      [
        'title',
        { name: 'published', title: 'date of publishing' },
        { name: 'changed', title: 'last change' },
      ],
      { placeholder: 'their order', ...third },
    ),
    choice(
      'sortMethod',
      [
        { name: 'asc', title: 'Ascending' },
        { name: 'desc', title: 'Descending' },
      ],
      { title: 'Direction', ...third },
    ),
    field('limitResult', 'number', { title: 'At most', ...third }),
    ...presentAs(props.property),
  ];
  return <Group {...props} members={members} />;
}

export function Teasers(props: Props): ReactNode {
  const teaser = [
    field('type', 'constant', { defaultValue: 'pages' }),
    selection('id', null, false, { title: 'Page', mandatory: true }),
    field('title', 'text_line', { info: "The page's own if empty" }),
    field('description', 'text_editor'),
    selection('mediaId', 'media', false, { title: 'Image' }),
  ];
  const change = (next: Values | null): void => props.onChange(next && { items: [], ...next });
  return (
    <Group
      {...props}
      members={[
        rows('items', 'teaser', teaser, { title: 'Teasers' }),
        ...presentAs(props.property),
      ]}
      onChange={change}
    />
  );
}

export function Segments(props: Props): ReactNode {
  return (
    <Group
      {...props}
      members={useSites().map(({ key, name }) => field(key, 'text_line', { title: name, ...half }))}
    />
  );
}

export function PageTreeRoute(props: Props): ReactNode {
  const stored = objectIn(props.value);
  const members = [
    selection('page', null, false, { title: 'Below the page' }),
    field('suffix', 'text_line'),
  ];
  const change = (next: Values | null): void =>
    props.onChange(next && { ...next, page: next.page ? { uuid: next.page } : null });
  return (
    <Group
      {...props}
      members={members}
      value={{ ...stored, page: objectIn(stored.page).uuid }}
      onChange={change}
    />
  );
}

export function AudienceRules(props: WidgetProps<Values[]>): ReactNode {
  const kinds = ['locale', 'referrer', 'query_string', 'browser', 'os', 'device', 'page', 'custom'];
  const when = (condition: string): Partial<Property> => ({
    visibleCondition: condition.replaceAll('type', '__parent.type'),
  });
  const condition = [
    choice('type', kinds, { title: 'Goes by', mandatory: true, defaultValue: 'referrer', ...half }),
    field('parameter', 'text_line', { ...when('type == "query_string"'), ...half }),
    field('name', 'text_line', {
      title: "Name of the project's rule",
      ...when('type == "custom"'),
      ...half,
    }),
    field('value', 'condition_value', half),
  ];
  const frequencies = [
    { name: 'hit', title: 'On every page' },
    { name: 'session', title: 'Once a session' },
    { name: 'visitor', title: 'On the first visit' },
  ];
  const rule = [
    choice('frequency', frequencies, { title: 'Is checked', mandatory: true, defaultValue: 'hit' }),
    rows('conditions', 'condition', condition, { info: 'All must hold' }),
  ];
  const tidy = (all: Values[] | null): void =>
    props.onChange(
      (all ?? []).map((each) => ({
        ...each,
        conditions: listIn(each.conditions as Values[]).map(({ type, value, parameter, name }) => ({
          type,
          value,
          ...(type === 'query_string' && { parameter }),
          ...(type === 'custom' && { name }),
        })),
      })),
    );
  return <Rows {...props} property={rows('rules', 'rule', rule)} onChange={tidy} />;
}

export function Variants(props: WidgetProps<Values[]>): ReactNode {
  const variant = [
    field('key', 'text_line', { mandatory: true, ...half }),
    field('weight', 'number', { defaultValue: 1, ...half }),
  ];
  return <Rows {...props} property={rows('variants', 'variant', variant)} />;
}

/** Names and texts, such as a node's attributes. A value that is no text stays as it is until it is edited. */
export function Pairs(props: Props): ReactNode {
  const stored = objectIn(props.value);
  const asText = (value: unknown): string =>
    typeof value === 'string' ? value : JSON.stringify(value);
  const entries = Object.entries(stored).map(([name, value]) => ({ name, value: asText(value) }));
  const change = (next: Values[] | null): void => {
    const pairs = (next as { name?: string; value?: string }[]).map(({ name = '', value = '' }) => [
      name,
      name in stored && asText(stored[name]) === value ? stored[name] : value,
    ]);
    props.onChange(Object.fromEntries(pairs) as Values);
  };
  const property = rows(props.property.name, 'entry', [
    field('name', 'text_line', half),
    field('value', 'text_line', half),
  ]);
  return <Rows {...props} property={property} value={entries} onChange={change} />;
}

export function Tags(props: WidgetProps<(string | number | boolean)[]>): ReactNode {
  const known =
    useList<NodeRow>(
      useTrees().some(({ key }) => key === 'tags') ? '/trees/tags/nodes?limit=500' : null,
    ).data?.items ?? [];
  return (
    <Several
      {...props}
      property={{ ...props.property, params: { suggestions: known.map(({ label }) => label) } }}
    />
  );
}
