import { setImmediate } from 'node:timers/promises';
import {
  type FieldError,
  InvalidInput,
  type NodeChanges,
  fieldErrors,
  nodeChanges,
} from '#contracts';
import { type TreeNode, depthFirst } from '#hierarchy';
import type { Limits } from '#platform';
import { DEFAULT_TYPE, checkFields } from '#schema';
import { type FileRow, type ReadOptions, TreeFileError, readTreeFile } from '#tree-file';
import { tooDeep, tooManyChildren } from '../move/make-room.js';

export interface ImportRow {
  key: string;
  parentKey: string | null;
  /** The line or row of the file, for messages. */
  where: string;
  bytes: number;
  changes: NodeChanges & { title: string };
}

/** A file's rows, parents first. All that can be told from the file alone is refused here. */
export async function checkFile(
  bytes: Buffer,
  options: ReadOptions,
  limits: Limits,
): Promise<ImportRow[]> {
  const { roots } = await readTreeFile(bytes, options).catch((error: unknown) => {
    throw error instanceof TreeFileError ? new InvalidInput([...error.problems]) : error;
  });
  if (roots.length === 0) throw InvalidInput.at('file', 'Has no rows');
  if (roots.length > limits.children) throw tooManyChildren(limits.children);

  const rows: ImportRow[] = [];
  const errors: FieldError[] = [];
  const slugs = new Map<string, string>();
  let seen = 0;
  for (const { event, node, depth } of depthFirst(roots)) {
    if (event === 'leave') continue;
    if (++seen % 500 === 0) await setImmediate();
    const { where } = node.row;
    if (depth > limits.depth) throw tooDeep(limits.depth).at(where);
    if (node.children.length > limits.children) throw tooManyChildren(limits.children).at(where);
    try {
      const row = checkRow(node, limits);
      const place = row.changes.slug && `${row.parentKey}\t${row.changes.slug}`;
      if (place && slugs.has(place))
        throw InvalidInput.at('slug', `Is also that of ${slugs.get(place)}`);
      if (place) slugs.set(place, where);
      rows.push(row);
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
      errors.push(
        ...error.errors.map(({ path, message }) => ({
          path: where,
          message: `${path}: ${message}`,
        })),
      );
    }
  }
  if (errors.length > 0) throw new InvalidInput(errors);
  return rows;
}

function checkRow({ id: key, row, parent }: TreeNode<FileRow>, limits: Limits): ImportRow {
  const { title, slug, type, visible, attributes, content, where } = row;
  const fields = content === undefined ? {} : { content };
  const given = { key, title, slug, type, visible, attributes, fields };
  const result = nodeChanges.safeParse(given);
  if (!result.success) throw new InvalidInput(fieldErrors(result.error.issues));

  const bytes = Buffer.byteLength(JSON.stringify(given));
  if (bytes > limits.nodeBytes) {
    throw InvalidInput.at('row', `Is over ${limits.nodeBytes} bytes (COPPICE_MAX_NODE_BYTES)`);
  }
  const changes = {
    ...result.data,
    title: result.data.title ?? key,
    fields: checkFields(type ?? DEFAULT_TYPE, fields),
  };
  return { key, parentKey: parent?.id ?? null, where, bytes, changes };
}
