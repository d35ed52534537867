import { setImmediate } from 'node:timers/promises';
import { buildForest, describeProblem, HierarchyError, type TreeNode } from '#hierarchy';
import { readCsv } from './csv/read-csv.js';
import { decode } from './decode.js';
import { readJson } from './json/read-json.js';
import { Problems } from './problems.js';
import type { FileRow, FlatRow, ReadOptions, TreeFile } from './tree-file.js';

/** What databases and spreadsheets write for "no parent". */
const TOP_MARKERS = ['0', '-1', 'NULL', 'Null', 'null', '\\N'];

/**
 * Reads a hierarchy from CSV or JSON, told apart by content.
 *
 * @throws TreeFileError for anything wrong with the file. No part of such a file is returned.
 */
export async function readTreeFile(
  bytes: Uint8Array,
  options: ReadOptions = {},
): Promise<TreeFile> {
  const text = decode(bytes);
  const problems = new Problems();
  const read = /^[[{]/.test(text.trimStart()) ? readJson : readCsv;
  const { rows, detected } = await read(text, options, problems);

  await setImmediate();
  const roots = link(rows, problems);
  problems.throwIfAny();
  return { roots, size: rows.length, detected };
}

function link(flat: FlatRow[], problems: Problems): TreeNode<FileRow>[] {
  try {
    return buildForest(
      flat.map(({ row }) => row),
      { id: (row) => row.id, parent: (_, index) => flat[index]!.parentId, topMarkers: TOP_MARKERS },
    );
  } catch (error) {
    if (!(error instanceof HierarchyError)) throw error;
    for (const problem of error.problems) {
      const first =
        problem.kind === 'duplicate'
          ? `, first used in ${flat[problem.firstIndex]!.row.where}`
          : '';
      problems.add(flat[problem.index]!.row.where, describeProblem(problem) + first);
    }
    return [];
  }
}
