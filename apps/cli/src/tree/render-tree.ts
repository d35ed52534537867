import {
  escapeControls,
  htmlChunks,
  jsonChunks,
  textChunks,
  toOptionGroups,
  toOptions,
  type TreeNode,
} from '#hierarchy';
import { columnReader, type FileRow, type TreeFile } from '#tree-file';

export const FORMATS = ['json', 'html', 'text', 'options'] as const;

export interface RenderOptions {
  format: (typeof FORMATS)[number];
  maxDepth?: number;
  groupBy?: string;
}

type Node = TreeNode<FileRow>;

export function* renderTree(
  file: TreeFile,
  { format, maxDepth, groupBy }: RenderOptions,
): Iterable<string> {
  const { roots } = file;
  const title = (node: Node): string => node.row.title;
  const value = (node: Node): string => node.id;

  switch (format) {
    case 'text':
      yield* textChunks(roots, { title, maxDepth });
      return;
    case 'html':
      yield* printable(
        htmlChunks(roots, { title: (node) => title(node).replace(/\s+/g, ' '), maxDepth }),
      );
      break;
    case 'json':
      yield* printable(
        jsonChunks(roots, { fields: (node) => ({ id: node.id, title: title(node) }), maxDepth }),
      );
      break;
    case 'options': {
      const options = { value, title, maxDepth };
      const list =
        groupBy === undefined
          ? toOptions(roots, options)
          : toOptionGroups(roots, { ...options, group: columnReader(file, groupBy) });
      yield* printable(arrayChunks(list));
    }
  }
  yield '\n';
}

/** Any format may end up on a terminal. In JSON the escapes read back as the same text. */
function* printable(chunks: Iterable<string>): Iterable<string> {
  for (const chunk of chunks) yield escapeControls(chunk);
}

function* arrayChunks(items: readonly unknown[]): Iterable<string> {
  yield '[';
  for (const [at, item] of items.entries()) yield (at > 0 ? ',' : '') + JSON.stringify(item);
  yield ']';
}
