import pluralize from 'pluralize';
import { type ReactNode } from 'react';
import { useTrees } from '../../api/trees.js';
import { shown } from '../../ui/text.js';
import { useHolder } from '../fields.js';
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
import { Group, type Props, half, rows, third } from './containers.js';
import { optionsOf } from './scalars.js';
import { Selection } from './selections.js';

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
  const nameOf = (text: string): string => pluralize.singular(text).replaceAll('-', '_');
  return (provider) =>
    keys.find((key) => nameOf(key) === nameOf(provider) && nameOf(key) !== 'page') ?? null;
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
  const collection = useCollectionOf()(provider as string);
  const operators = [
    { name: 'or', title: 'Any of them' },
    { name: 'and', title: 'All of them' },
  ];
  const members = [
    collection === 'media'
      ? field('dataSource', 'single_collection_selection', { title: 'From the folder' })
      : selection('dataSource', collection, false, { title: 'From below' }),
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

function Teased(props: WidgetProps<string | string[]>): ReactNode {
  const collection = useCollectionOf()(shown(useHolder().type));
  return <Selection {...props} property={selection('id', collection, false)} />;
}

export function Teasers(props: Props): ReactNode {
  const teaser = [
    field('type', 'constant', { defaultValue: 'pages' }),
    field('id', 'teased', { title: 'Leads to', mandatory: true, params: { widget: Teased } }),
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

export function PageTreeRoute(props: Props): ReactNode {
  const stored = objectIn(props.value);
  const members = [
    selection('page', null, false, { title: 'Below the page' }),
    field('suffix', 'text_line'),
  ];
  // The stored paths hold only for the page and the suffix that they were made of.
  const change = (next: Values | null): void =>
    props.onChange(
      next && {
        suffix: next.suffix,
        page:
          next.page === objectIn(stored.page).uuid ? stored.page : next.page && { uuid: next.page },
      },
    );
  return (
    <Group
      {...props}
      members={members}
      value={{ ...stored, page: objectIn(stored.page).uuid }}
      onChange={change}
    />
  );
}
