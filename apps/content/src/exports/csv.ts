import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '#contracts';
import type { ContentType } from '#schema';
import { Conventions, columnKey, isUsualName } from '#tree-file';
import { OWN_COLUMNS, listOf, propertyOf, valueFor } from '../imports/rows/cells.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { walkBranch } from './branch.js';

type Row = Map<string, unknown>;

const FIRST = ['id', 'parent', 'title', 'slug', 'type', 'visible', 'tags'];
const MAX_COLUMNS = 500;
const AS_EXPORTED = new Conventions({}, { format: 'csv', delimiter: ',' });

/** The header, then the working copies in one locale, as far as the user may view them. */
export async function* csvRows(
  tree: TreeSnapshot,
  top: NodeDoc,
  locale: string,
): AsyncGenerator<unknown[]> {
  const columns = new Set(FIRST);
  async function* rows(): AsyncGenerator<Row> {
    const idOf = new Map<string | null, string>();
    for await (const { node, lineage } of walkBranch(tree, top)) {
      if (node.parentId === null || !tree.rights.can('view', lineage, locale)) continue;
      const id = node.key?.trim() === node.key ? (node.key ?? node._id) : node._id;
      if (node.childCount > 0) idOf.set(node._id, id);
      const row = new Map(Object.entries({ id, parent: idOf.get(node.parentId) }));
      yield fill(
        row,
        node,
        tree.typeOf(node.type),
        locale,
        (name) => columns.size < MAX_COLUMNS || columns.has(name),
      );
    }
  }
  // Which columns there are shows only at the end.
  for await (const row of rows()) for (const name of row.keys()) columns.add(name);
  yield [...columns];
  for await (const row of rows()) yield [...columns].map((name) => row.get(name));
}

/** A value gets a column of its own if an import would read it back, and else goes into one of JSON. */
function fill(
  row: Row,
  node: NodeDoc,
  type: ContentType | undefined,
  locale: string,
  hasRoom: (name: string) => boolean,
): Row {
  const { title, slug, fields = {} } = node.translations[locale]?.working ?? {};
  const tags = isDeepStrictEqual(listOf(node.tags.join(', ')), node.tags)
    ? node.tags.join(', ')
    : JSON.stringify(node.tags);
  for (const [name, value] of Object.entries({
    title,
    slug,
    type: node.type,
    visible: node.visible,
    tags,
  }))
    row.set(name, value);

  const isFree = (name: string): boolean =>
    !isUsualName(name) && !OWN_COLUMNS.includes(columnKey(name));
  const rest: Record<'fields' | 'attributes', JsonObject> = { fields: {}, attributes: {} };
  for (const [name, value] of Object.entries(fields)) {
    const property = type?.properties.find((each) => each.name === name);
    const column = name === 'content' || isFree(name) ? name : `fields.${name}`;
    const cell = typeof value === 'string' ? value : JSON.stringify(value);
    const readsBack =
      property &&
      cell.trim() !== '' &&
      isDeepStrictEqual(valueFor(property, cell, AS_EXPORTED), value);
    if (readsBack && hasRoom(column)) row.set(column, typeof value === 'number' ? value : cell);
    else rest.fields[name] = value;
  }
  for (const [name, value] of Object.entries(node.attributes)) {
    const isPlain = typeof value === 'string' && value.trim() !== '' && /^\S(.*\S)?$/.test(name);
    const isOwn = isFree(name) && !name.startsWith('fields.') && !(type && propertyOf(type, name));
    if (isPlain && isOwn && hasRoom(name)) row.set(name, value);
    else rest.attributes[name] = value;
  }
  for (const [name, members] of Object.entries(rest))
    if (Object.keys(members).length > 0) row.set(name, JSON.stringify(members));
  return row;
}
