import type { Element } from '@xmldom/xmldom';
import type { Drafts } from '../drafts.js';
import { type Findings, SourceError } from '../findings.js';
import { type FileKind, type FoundFile, findFiles } from './find-files.js';
import { ProjectFiles } from './project-files.js';
import { readList } from './read-list.js';
import { readTemplate } from './read-template.js';
import { readWebspace } from './read-webspace.js';
import { XmlLoader } from './xinclude.js';
import { elementsAt, fail, sourceOf } from './xml.js';

interface Loaded extends FoundFile {
  root: Element;
  includes: Set<string>;
}

/** Adds what the Sulu XML in a project's folder declares. A broken file does not stop the others. */
export function readSulu(folder: string, drafts: Drafts, findings: Findings): void {
  const files = new ProjectFiles(folder);
  const loader = new XmlLoader(files);
  const loaded = findFiles(files.folder).flatMap(
    (found) => findings.attempt(() => load(found, files, loader)) ?? [],
  );
  const included = new Set(loaded.flatMap(({ includes }) => [...includes]));

  for (const { file, kind, root, includes } of loaded) {
    const isWhole = root.localName === rootNameOf(kind);
    const hasContent = kind === 'webspace' || elementsAt(root, 'properties').length > 0;
    if (included.has(file) && !(isWhole && hasContent)) continue;
    if (!isWhole) {
      findings.warn(sourceOf(root), `Is ignored: its root is not a <${rootNameOf(kind)}>.`);
      continue;
    }
    findings.attempt(() => {
      if (kind === 'webspace') return addOnce(drafts.webspaces, readWebspace(root), root);
      if (kind === 'list') return addOnce(drafts.lists, readList(root), root);
      drafts.types.push({ ...readTemplate(root, kind, findings), includedFiles: includes.size });
    });
  }
}

function load(found: FoundFile, files: ProjectFiles, loader: XmlLoader): Loaded | undefined {
  const at = { file: found.file, line: 1 };
  const file = files.find(found.file, at);
  if (file === undefined) throw new SourceError(at, 'Is a link to a file that is missing.');
  if (found.mayBeForeign && !files.read(file, at).includes('//schemas.sulu.io/')) return undefined;
  const { document, includes } = loader.load(file, at);
  const root = document.documentElement;
  return root ? { ...found, file, root, includes } : undefined;
}

function rootNameOf(kind: FileKind): string {
  return kind === 'form' || kind === 'list' || kind === 'webspace' ? kind : 'template';
}

function addOnce<Draft extends { key: string }>(all: Draft[], draft: Draft, root: Element): void {
  if (all.some(({ key }) => key === draft.key)) {
    fail(root, `The ${root.localName} "${draft.key}" is declared twice.`);
  }
  all.push(draft);
}
