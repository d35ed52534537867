import { depthFirst, quote, type TreeNode } from '#hierarchy';
import { columnKey, listColumns } from './columns.js';
import type { FileRow, TreeFile } from './tree-file.js';

type Reader = (node: TreeNode<FileRow>) => unknown;

/** Reads one column of the file back from the nodes, as text, whatever role it was given. */
export function columnReader(file: TreeFile, column: string): (node: TreeNode<FileRow>) => string {
  const readers = readersOf(file);
  const names = [...readers.keys()];
  const name = readers.has(column)
    ? column
    : names.find((other) => columnKey(other) === columnKey(column));
  if (name === undefined) {
    throw new Error(
      `No row has a value in a column ${quote(column)}. The columns are: ${listColumns(names)}.`,
    );
  }
  const read = readers.get(name)!;
  return (node) => {
    const value = read(node) ?? '';
    return typeof value === 'string' ? value : JSON.stringify(value);
  };
}

function readersOf(file: TreeFile): Map<string, Reader> {
  const { roots, detected } = file;
  const readers = new Map<string, Reader>([
    [detected.idColumn ?? 'id', (node) => node.id],
    [detected.parentColumn ?? 'parent', (node) => node.parent?.id],
    [detected.titleColumn ?? 'title', (node) => node.row.title],
  ]);
  const cellsOf = ({ row }: TreeNode<FileRow>): Map<string, unknown> => {
    const { attributes, ...members } = file.cellsOf(row);
    return new Map([...Object.entries(members), ...Object.entries(attributes)]);
  };
  for (const { event, node } of depthFirst(roots)) {
    if (event === 'leave') continue;
    for (const name of cellsOf(node).keys()) readers.set(name, (each) => cellsOf(each).get(name));
  }
  return readers;
}
