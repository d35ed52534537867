import { readdirSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';

export type FileKind = 'page' | 'article' | 'snippet' | 'block' | 'form' | 'list' | 'webspace';

export interface FoundFile {
  file: string;
  kind: FileKind;
  /** Outside a `config` folder, XML of any other purpose can lie. */
  mayBeForeign: boolean;
}

const TEMPLATE_KINDS: FileKind[] = ['page', 'article', 'snippet', 'block'];
const KINDS: FileKind[] = [...TEMPLATE_KINDS, 'form', 'list', 'webspace'];

/** Sulu's own place, that of its admin kernel, and the folder itself. */
const BASES = ['config', 'admin/config', '.'];

/** The XML files that can declare something, those that take precedence first. */
export function findFiles(folder: string): FoundFile[] {
  const found = BASES.flatMap((base) =>
    KINDS.flatMap((kind) => {
      const isTemplate = TEMPLATE_KINDS.includes(kind);
      const places = [...(isTemplate ? [`templates/${kind}s`] : []), `${kind}s`, kind];
      // As in Sulu, folders below those of templates only hold what these include.
      const depth = isTemplate ? 0 : 3;
      return places
        .flatMap((place) => xmlFilesIn(folder, posix.join(base, place), depth))
        .map((file) => ({ file, kind, mayBeForeign: base === '.' }));
    }),
  );
  const kind = KINDS.find((name) => [name, `${name}s`].includes(basename(folder)));
  if (!kind) return found;
  return [
    ...found,
    ...xmlFilesIn(folder, '.', 0).map((file) => ({ file, kind, mayBeForeign: true })),
  ];
}

function xmlFilesIn(folder: string, place: string, depth: number): string[] {
  if (!isFolder(join(folder, place))) return [];
  return readdirSync(join(folder, place))
    .filter((name) => !name.startsWith('.'))
    .sort()
    .flatMap((name) => {
      const path = posix.join(place, name);
      if (name.endsWith('.xml')) return [path];
      return depth > 0 ? xmlFilesIn(folder, path, depth - 1) : [];
    });
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
