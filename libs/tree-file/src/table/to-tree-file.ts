import { setImmediate } from 'node:timers/promises';
import { HierarchyError, type TreeNode, buildForest, describeProblem, quote } from '#hierarchy';
import { Columns, listColumns } from '../columns.js';
import { forEachInSlices } from '../in-slices.js';
import type { Reading } from '../reading.js';
import { chooseShape } from '../shapes/choose-shape.js';
import { type Shaped, TOP_MARKERS } from '../shapes/shape.js';
import type { FileRow, Link, TreeFile } from '../tree-file.js';
import { readRow } from './read-row.js';
import type { Table } from './table.js';

const UNLISTED = 'If the file names its top rows only as parents, add --shape pairs.';

/** Finds the hierarchy in a table, and checks it as a whole. */
export async function toTreeFile(
  table: Table,
  format: string,
  reading: Reading,
  delimiter?: string,
): Promise<TreeFile> {
  const { problems, notes } = reading;
  const columns = new Columns(table, reading.options);
  const shaped = await chooseShape(table, columns, reading);
  const { shape, idColumn, parentColumn = null, titleColumn } = shaped;
  const links = shaped.link(problems);
  table.unload();
  const roles = columns.roles(titleColumn, [idColumn, ...shaped.columns]);

  // A row of levels may end with its last one.
  for (const { where, cells } of table.uneven) {
    const isShort = cells < table.names.length;
    if (isShort && shape === 'levels') continue;
    const hint = isShort ? '' : '. Put text that holds the delimiter in quotes.';
    const count = cells === 1 ? '1 cell' : `${cells} cells`;
    problems.add(where, `${count} where the header has ${table.names.length}${hint}`);
  }
  await forEachInSlices(links, (link) => {
    const values = link.at === null ? [] : table.valuesOf(link.at);
    let isFaulty = false;
    const { title } = readRow(table.names, values, roles, (message) => {
      isFaulty = true;
      problems.add(link.where, message);
    });
    if (link.id === '' && !isFaulty) problems.add(link.where, 'the id is empty');
    link.title = title || link.title || link.id;
  });
  reading.requireRows(links.length);
  await setImmediate();
  const hint = shape === 'parent' && table.names.length === 2 && isEdgeList(table) ? UNLISTED : '';
  const roots = forestOf(links, reading, hint);
  problems.throwIfAny();

  const implied = links.filter(({ at }) => at === null).length;
  notes.push(summaryOf(shaped));
  if (implied > 0) notes.push(`Ancestors added that have no row of their own: ${implied}.`);
  const broken = links.find(({ title }) => /[\r\n]/.test(title));
  if (broken) notes.push(`The title in ${broken.where} has line breaks. Is a quote missing there?`);
  const others = table.names.filter((name) => !roles.has(name));
  if (others.length > 0) notes.push(`Other columns: ${listColumns(others)}.`);
  return {
    roots,
    size: links.length,
    detected: { format, delimiter, shape, idColumn, parentColumn, titleColumn, summary: notes },
    columns: others,
    hasSlugs: [...roles.values()].includes('slug'),
    cellsOf({ at }) {
      const cells = readRow(table.names, at === null ? [] : table.valuesOf(at), roles);
      delete cells.title;
      return cells;
    },
  };
}

function isEdgeList({ naming, names }: Table): boolean {
  return naming === 'none' || names.some((name) => /child/i.test(name));
}

function summaryOf({ how, idColumn, titleColumn }: Shaped): string {
  const ids = idColumn === null ? "A row's path is its id" : `Ids are in ${quote(idColumn)}`;
  const titles = titleColumn === null ? '' : `, and titles in ${quote(titleColumn)}`;
  return `The hierarchy is read from ${how}. ${ids}${titles}.`;
}

export function forestOf(all: Link[], { problems }: Reading, hint = ''): TreeNode<FileRow>[] {
  const links = all.filter(({ id }) => id !== '');
  try {
    return buildForest(links, {
      id: (link) => link.id,
      parent: (link) => link.parentId,
      topMarkers: TOP_MARKERS,
    });
  } catch (error) {
    if (!(error instanceof HierarchyError)) throw error;
    for (const problem of error.problems) {
      const more =
        problem.kind === 'duplicate'
          ? `, first used in ${links[problem.firstIndex]!.where}`
          : problem.kind === 'orphan' && hint && `. ${hint}`;
      problems.add(links[problem.index]!.where, describeProblem(problem) + (more || ''));
    }
    return [];
  }
}
