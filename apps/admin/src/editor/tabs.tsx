import { Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { NodeAnswer } from '#contracts';
import type { Scope } from '../api/trees.js';
import { Fields } from '../forms/fields.js';
import {
  type ContentType,
  type Property,
  type Values,
  choice,
  field,
  objectIn,
} from '../forms/model.js';
import { allows } from '../session/rights.js';
import { Card } from '../ui/page.js';
import { say } from '../ui/text.js';
import { BlockNodes } from './block-nodes.js';
import { NodePermissions } from './node-permissions.js';
import { typesBelow } from './types-below.js';
import { Usages, Versions } from './history.js';

export interface Editing {
  scope: Scope;
  node: NodeAnswer | undefined;
  parent: NodeAnswer | undefined;
  type: ContentType | undefined;
  values: Values;
  onChange: (values: Values) => void;
}

interface Tab {
  key: string;
  title: string;
  render: () => ReactNode;
}

/** Where a field is edited. Two kinds stand for the node's own title and slug. */
function tabOf({ name, type }: Property): string | null {
  if (name === 'title' || type === 'resource_locator' || type === 'route') return null;
  return type === 'seo'
    ? 'seo'
    : type === 'display' || name === 'navContexts'
      ? 'settings'
      : 'content';
}

export function tabsOf(editing: Editing): Tab[] {
  const { scope, node, type } = editing;
  const isSite = scope.tree.kind === 'site';
  const form = (key: string, own: Property[]) => (): ReactNode => (
    <FormTab {...editing} tab={key} own={own} />
  );
  const takesBlocks = node && isSite && typesBelow(scope, node).some(({ reachable }) => !reachable);
  const tabs: (Tab | false | undefined)[] = [
    { key: 'content', title: 'Content', render: form('content', headOf(editing)) },
    takesBlocks && {
      key: 'blocks',
      title: 'Blocks',
      render: () => <BlockNodes scope={scope} parent={node} />,
    },
    isSite &&
      type?.properties.some((each) => tabOf(each) === 'seo') && {
        key: 'seo',
        title: 'SEO',
        render: form('seo', []),
      },
    { key: 'settings', title: 'Settings', render: form('settings', settingsOf(editing)) },
    node &&
      allows(node, 'security') && {
        key: 'permissions',
        title: 'Permissions',
        render: () => <NodePermissions scope={scope} node={node} />,
      },
    node && {
      key: 'versions',
      title: 'Versions',
      render: () => <Versions scope={scope} node={node} />,
    },
    node && { key: 'usages', title: 'Usages', render: () => <Usages scope={scope} node={node} /> },
  ];
  return tabs.filter((tab) => typeof tab === 'object');
}

function typeChoice({ scope, node, parent }: Editing): Property[] {
  const fitting = parent
    ? typesBelow(scope, parent)
    : scope.types.filter(
        ({ reachable }) => scope.tree.kind !== 'site' || reachable === node?.reachable,
      );
  const options = fitting.map(({ key, title }) => ({ name: key, title: say(title, key) }));
  return options.length > 1 && scope.tree.key !== 'media'
    ? [choice('type', options, { mandatory: true, colspan: node ? 6 : 12 })]
    : [];
}

function headOf(editing: Editing): Property[] {
  const { scope, node, type } = editing;
  const isPage = scope.tree.kind === 'site' && type?.reachable !== false;
  const hasSlug = isPage && node?.parentId !== null;
  const isTitledByFields = scope.collection?.titleFields.some((name) => name !== 'title');
  const title = field('title', 'text_line', {
    mandatory: isPage || scope.tree.kind !== 'site',
    colspan: hasSlug ? 7 : 12,
  });
  const slug = field('slug', 'text_line', {
    title: 'Slug',
    placeholder: 'From the title',
    colspan: 5,
  });
  return [
    ...(node ? [] : typeChoice(editing)),
    ...(isTitledByFields ? [] : [title]),
    ...(hasSlug ? [slug] : []),
  ];
}

function settingsOf(editing: Editing): Property[] {
  return [
    ...(editing.node ? typeChoice(editing) : []),
    field('key', 'text_line', { placeholder: 'A name for templates and imports', colspan: 6 }),
    field('visible', 'checkbox', {
      title: 'Show in menus and lists',
      info: 'This, the key, tags and attributes apply at once, in every language',
    }),
    field('tags', 'tag_selection'),
    field('attributes', 'pairs', { info: 'Free values, which are public' }),
  ];
}

function FormTab({
  scope,
  type,
  values,
  onChange,
  tab,
  own,
}: Editing & { tab: string; own: Property[] }): ReactNode {
  const { navigationContexts, tree } = scope;
  const properties = (type?.properties ?? [])
    .filter(
      (each) =>
        tabOf(each) === tab &&
        (each.name !== 'navContexts' || (tree.kind === 'site' && navigationContexts.length > 0)),
    )
    .map((each) =>
      each.name === 'navContexts'
        ? { ...each, params: { values: navigationContexts, ...each.params } }
        : each,
    );
  const layout = tab === 'content' ? type?.layout : undefined;

  /** A new node has no place for what was typed into fields of another type. */
  const change = (next: Values): void => {
    const declared = scope.types.find(({ key }) => key === next.type)?.properties ?? [];
    const kept = Object.entries(objectIn(next.fields)).filter(([name]) =>
      declared.some((each) => each.name === name),
    );
    onChange(
      next.type !== values.type && tab === 'content'
        ? { ...next, fields: Object.fromEntries(kept) }
        : next,
    );
  };
  return (
    <Card>
      <Stack gap={14}>
        <Fields set={{ properties: own }} values={values} onChange={change} path="" />
        <Fields
          set={{ properties, layout }}
          values={objectIn(values.fields)}
          onChange={(fields) => onChange({ ...values, fields })}
          path="fields"
        />
      </Stack>
    </Card>
  );
}
