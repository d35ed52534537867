import { setImmediate } from 'node:timers/promises';
import {
  type FieldError,
  InvalidInput,
  type NodeChanges,
  nodeChanges,
  parseInput,
} from '#contracts';
import { type TreeNode, depthFirst } from '#hierarchy';
import type { Limits } from '#platform';
import { type ContentType, checkFields } from '#schema';
import { type FileRow, type ReadOptions, TreeFileError, readTreeFile } from '#tree-file';
import { tooDeep, tooManyChildren } from '../move/make-room.js';
import { sortColumns } from './sort-columns.js';

export interface ImportRow {
  key: string;
  parentKey: string | null;
  /** The line or row of the file, for messages. */
  where: string;
  bytes: number;
  changes: NodeChanges & { title: string };
}

export interface Checking {
  limits: Limits;
  /** The type of a row that names one, or of one that does not. */
  typeOf(key: string | undefined): ContentType;
  context: { locale: string; tree: string; user: string };
}

/** A file's rows, parents first. All that can be told from the file alone is refused here. */
export async function checkFile(
  bytes: Buffer,
  options: ReadOptions,
  checking: Checking,
): Promise<ImportRow[]> {
  const { limits } = checking;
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
      const row = checkRow(node, checking);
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

function checkRow({ id: key, row, parent }: TreeNode<FileRow>, checking: Checking): ImportRow {
  const { limits } = checking;
  const { title, slug, type, visible, where } = row;
  const { properties, ...declared } = checking.typeOf(type);
  const { fields, attributes, tags } = sortColumns(row, properties);
  const given = { key, title, slug, type, visible, tags, attributes, fields };
  const checked = { title, ...parseInput(nodeChanges, given) };

  const bytes = Buffer.byteLength(JSON.stringify(given));
  if (bytes > limits.nodeBytes) {
    throw InvalidInput.at('row', `Is over ${limits.nodeBytes} bytes (COPPICE_MAX_NODE_BYTES)`);
  }
  // Whether mandatory fields are filled depends on what is stored, and shows when the row is saved.
  const optional = { ...declared, properties: properties.filter(({ name }) => name in fields) };
  const changes = {
    ...checked,
    fields: checkFields(optional, fields, {}, { ...checking.context, title }),
  };
  return { key, parentKey: parent?.id ?? null, where, bytes, changes };
}
