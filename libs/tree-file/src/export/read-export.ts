import {
  type ExportHeader,
  type OutsideNode,
  type PortableNode,
  type PortableRealm,
  exportLine,
  fieldErrors,
} from '#contracts';
import { forEachJsonLine } from '../json/read-json.js';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import { forestOf } from '../table/to-tree-file.js';
import type { Text } from '../text/text.js';
import type { Link, TreeFile } from '../tree-file.js';

/** What is kept of each node in memory. */
export interface Listed extends Pick<PortableNode, 'tree' | 'id' | 'parentId' | 'key'> {
  where: string;
}

export interface ExportFile extends TreeFile {
  kind: 'export';
  header: ExportHeader;
  /** Of all trees, in the order of the file. */
  listed: Listed[];
  nodeAt(at: number): PortableNode;
  outside: OutsideNode[];
  realms: PortableRealm[];
}

/** Reads what `coppice export` has written. Its `roots` are those of the exported tree. */
export async function readExport(text: Text, reading: Reading): Promise<ExportFile> {
  const { problems } = reading;
  const nodes = reading.spool<PortableNode>();
  const listed: Listed[] = [];
  const links: Link[] = [];
  const outside: OutsideNode[] = [];
  const realms: PortableRealm[] = [];
  const treeOf = new Map<string, string>();
  let header: ExportHeader | undefined;
  let counted: number | undefined;

  await forEachJsonLine(text, reading, (value, number) => {
    const where = `line ${number}`;
    const { data: line, error } = exportLine.safeParse(value);
    if (!line) {
      const [{ path, message }] = fieldErrors(error.issues) as [{ path: string; message: string }];
      if (!header) throw refusal(where, `${path}: ${message}`);
      return problems.add(where, `${path}: ${message}`);
    }
    if (line.kind === 'coppice-export') header ??= line;
    else if (line.kind === 'end') counted = line.nodes;
    else if (line.kind === 'realm') realms.push(line);
    else if (line.kind === 'outside') {
      reading.requireRows(outside.push(line));
      treeOf.set(line.id, line.tree);
    } else if (line.kind === 'node') {
      const { tree, id, parentId, key, translations } = line;
      if (treeOf.has(id)) problems.add(where, `duplicate id "${id}"`);
      if (parentId !== null && treeOf.get(parentId) !== tree)
        problems.add(where, `its parent "${parentId}" does not come before it`);
      const title = Object.values(translations)[0]?.working.title;
      if (title === undefined) problems.add(where, 'it has no translation');
      treeOf.set(id, tree);
      reading.requireRows(listed.push({ tree, id, parentId, key, where }));
      const at = nodes.add(line);
      if (tree === header?.tree) links.push({ id, parentId, title: title ?? '', where, at });
    }
  });
  problems.throwIfAny();
  if (!header || counted !== listed.length)
    throw refusal('file', 'The export is not whole: lines are missing, or its end is.');

  const own = new Set(links.map(({ id }) => id));
  for (const link of links) if (!own.has(link.parentId ?? '')) link.parentId = null;
  const summary = [`It is an export of "${header.tree}", in ${header.locales.join(', ')}.`];
  const columns = { idColumn: null, parentColumn: null, titleColumn: null };
  return {
    kind: 'export',
    roots: forestOf(links, reading),
    size: links.length,
    detected: { format: 'export', shape: 'parent', ...columns, summary },
    columns: [],
    cellsOf({ at }) {
      const { type, visible, attributes } = nodes.get(at!);
      return { type, visible, attributes };
    },
    header,
    listed,
    nodeAt: (at) => nodes.get(at),
    outside,
    realms,
  };
}
