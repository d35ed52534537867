import { type ReactNode } from 'react';
import { useList } from '../../api/queries.js';
import { type NodeRow, useSites, useTrees } from '../../api/trees.js';
import { type Property, type Values, type WidgetProps, choice, field, listIn } from '../model.js';
import { Group, type Props, Rows, half, rows } from './containers.js';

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

export function Segments(props: Props): ReactNode {
  return (
    <Group
      {...props}
      members={useSites().map(({ key, name }) => field(key, 'text_line', { title: name, ...half }))}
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
