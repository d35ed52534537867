import { setImmediate } from 'node:timers/promises';
import { v7 as uuid } from 'uuid';
import { type ImportQuery, InvalidInput, nodeId } from '#contracts';
import { type TreeNode, depthFirst } from '#hierarchy';
import { Conventions, type FileRow, type TreeFile, isValueKind } from '#tree-file';
import { STEP_NODES } from '../../jobs/job-runner.js';
import { deriveSlug } from '../../slugs/derive-slug.js';
import { slugKey } from '../../slugs/url-history.js';
import type { TreeEdit } from '../../store/tree-edit.js';
import type { TreeSnapshot } from '../../store/tree-snapshot.js';
import { type Entry, type ImportPlan, withinStep } from '../plan.js';
import { propertyOf } from './cells.js';
import { type ImportRow, type Importing, importRow, locateRow, standIn } from './import-row.js';

/** The rows of a table, as the nodes of one tree in one locale. */
export async function planRows(
  file: TreeFile,
  tree: TreeSnapshot,
  query: ImportQuery & { locale: string },
  topId: string,
): Promise<ImportPlan> {
  const nodes: TreeNode<FileRow>[] = [];
  for (const { event, node } of depthFirst(file.roots)) if (event === 'enter') nodes.push(node);
  if (nodes.length === 0) throw InvalidInput.at('file', 'Has no rows');

  const { shape, idColumn } = file.detected;
  if (idColumn === null && query.locale !== tree.locale(undefined))
    file.detected.summary.push(
      'Without ids, its rows cannot be translations of those in another locale.',
    );
  const importing: Importing = {
    locale: query.locale,
    publish: query.publish,
    topId,
    moves: shape !== 'flat' || query.parentId !== undefined,
    hasIds: idColumn !== null,
    conventions: await conventionsOf(file, nodes, tree, query),
  };

  const { guards } = tree.project.extensions;
  const namesSlugs = file.hasSlugs || file.columns.some((column) => isLocator(tree, column));
  /** Nothing later depends on it, and no limit, slug or guard can refuse it. */
  const isPlainLeaf = (
    { children, parent }: TreeNode<FileRow>,
    { bytes }: ImportRow,
    { limits }: TreeEdit,
  ): boolean =>
    !namesSlugs &&
    guards.length === 0 &&
    children.length === 0 &&
    tree.rights.areUnlimited &&
    (parent?.children.length ?? 0) <= limits.children / 2 &&
    bytes < limits.nodeBytes / 10;

  async function take(edit: TreeEdit, from: number): Promise<Entry[]> {
    const next = nodes.slice(from, from + STEP_NODES);
    const keys = next.map(({ id }) => id);
    const rows = await withinStep(edit, 'key', keys, (n): [ImportRow, number] => {
      const { id: key, parent, row } = next[n]!;
      const cells = file.cellsOf(row);
      const bytes = JSON.stringify(cells).length;
      return [{ key, parentKey: parent?.id ?? null, title: row.title, cells, bytes }, bytes];
    });
    await preload(edit, rows, importing);
    return rows.map((row, n) => ({
      where: next[n]!.row.where,
      id: row.key,
      title: row.title,
      apply: () => importRow(edit, row, importing),
      foresee: () => importRow(edit, row, importing, isPlainLeaf(next[n]!, row, edit)),
      standIn: () => standIn(edit, row, uuid(), topId),
    }));
  }
  return { size: nodes.length, treeOf: () => tree.tree._id, take };
}

async function preload(
  edit: TreeEdit,
  rows: ImportRow[],
  { locale, topId }: Importing,
): Promise<void> {
  const keys = [...new Set(rows.flatMap(({ key, parentKey }) => [key, parentKey ?? key]))];
  await edit.preload(keys);
  await edit.preloadIds(keys.filter((key) => key.length === 36 && nodeId.safeParse(key).success));
  const slugs: string[] = [];
  for (const { parentKey, title, cells } of rows) {
    const parentId = parentKey === null ? topId : (await locateRow(edit, parentKey))?.node._id;
    if (parentId && !edit.isNew(parentId))
      slugs.push(slugKey(parentId, locale, cells.slug ?? deriveSlug(title)));
  }
  await edit.slugs.preload(slugs);
}

function isLocator(tree: TreeSnapshot, column: string): boolean {
  const kinds = tree.schema.typesIn(tree.ref).map((type) => propertyOf(type, column)?.type);
  return (
    /^fields$/i.test(column) ||
    kinds.some((kind) => kind === 'resource_locator' || kind === 'route')
  );
}

/** Looks at every cell that may fill a field for a number or a date. */
async function conventionsOf(
  file: TreeFile,
  nodes: TreeNode<FileRow>[],
  tree: TreeSnapshot,
  query: ImportQuery,
): Promise<Conventions> {
  const conventions = new Conventions(query, file.detected);
  const types = tree.schema.typesIn(tree.ref);
  const kindsOf = (column: string, type?: string): string[] =>
    types.flatMap(
      (each) => (each.key === (type ?? each.key) && propertyOf(each, column)?.type) || [],
    );
  const columns = file.columns.filter((column) => kindsOf(column).some(isValueKind));
  for (const [at, { row }] of columns.length > 0 ? nodes.entries() : []) {
    if (at % 1000 === 999) await setImmediate();
    const { type, attributes } = file.cellsOf(row);
    for (const column of columns) {
      const [kind, cell] = [kindsOf(column, type).find(isValueKind), attributes[column]];
      if (kind && typeof cell === 'string') conventions.observe(row.where, kind, cell);
    }
  }
  file.detected.summary.push(...conventions.settle());
  return conventions;
}
