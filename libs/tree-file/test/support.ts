import { strToU8, zipSync } from 'fflate';
import type { ReadOptions } from '#contracts';
import { breadthFirst, type TreeNode } from '#hierarchy';
import { type FileRow, TreeFileError, useTreeFile } from '../src/index.js';

type Input = string | Buffer;
type Options = Parameters<typeof useTreeFile>[1] & ReadOptions;

export const read = (input: Input, options: Options = {}) =>
  useTreeFile(Buffer.from(input), options, (file) => ({
    ...file,
    rows: [...breadthFirst(file.roots)].map(({ node: { row } }) => ({
      id: row.id,
      title: row.title,
      where: row.where,
      ...file.cellsOf(row),
    })),
  }));

const outline = (nodes: TreeNode<FileRow>[], label: (row: FileRow) => string): string =>
  nodes
    .map(
      ({ row, children }) => label(row) + (children.length ? `(${outline(children, label)})` : ''),
    )
    .join(' ');

export const shape = async (input: Input, options?: Options) =>
  outline((await read(input, options)).roots, ({ id, title }) => `${id}:${title}`);

export const titles = async (input: Input, options?: Options) =>
  outline((await read(input, options)).roots, ({ title }) => title);

export async function refusal(input: Input, options?: Options): Promise<TreeFileError> {
  const error = await read(input, options).catch((thrown: unknown) => thrown);
  if (error instanceof TreeFileError) return error;
  throw error instanceof Error ? error : new Error('The file was not refused.');
}

export const problems = async (input: Input, options?: Options) =>
  (await refusal(input, options)).problems.map(({ path, message }) => `${path}: ${message}`);

/** A workbook of sheets that are given as the XML of their rows. */
export function workbook(sheets: Record<string, string>, parts: Record<string, string> = {}) {
  const names = Object.keys(sheets);
  const all = {
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, n) => `<sheet name="${name}" r:id="r${n}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, n) => `<Relationship Id="r${n}" Target="${n}.xml"/>`).join('')}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, n) => [
        `xl/${n}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
    ...parts,
  };
  const entries = Object.entries(all).map(([name, xml]) => [name, strToU8(xml)] as const);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: '2030-01-01' }));
}

export const textRow = (...cells: string[]) =>
  `<row>${cells.map((cell) => `<c t="inlineStr"><is><t>${cell}</t></is></c>`).join('')}</row>`;
