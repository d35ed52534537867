import { posix } from 'node:path';
import type { Document, Element, Node } from '@xmldom/xmldom';
import { type Source, SourceError } from '../findings.js';
import type { ProjectFiles } from './project-files.js';
import { attribute, elementsAt, fail, isElement, keepSource, parseXml, sourceOf } from './xml.js';
import { selectByPointer } from './xpointer.js';

const XINCLUDE = /^http:\/\/www\.w3\.org\/200[13]\/XInclude$/;
const MAX_NODES = 100_000;
const MAX_CHARACTERS = 20_000_000;
const MAX_NESTING = 200;
const MAX_INCLUDE_DEPTH = 30;

export interface Expanded {
  document: Document;
  /** Every file that went into it, at any depth. */
  includes: Set<string>;
}

/** A document being built, and what it has cost so far. */
interface Build extends Expanded {
  file: string;
  /** As it is written, for pointers into the same file. */
  written: Document;
  nodes: number;
  characters: number;
}

/** Loads XML files with their includes resolved. Each is parsed once, however often it is included. */
export class XmlLoader {
  private readonly loaded = new Map<string, Expanded | SourceError>();
  private readonly chain: string[] = [];

  constructor(private readonly files: ProjectFiles) {}

  load(file: string, askedAt: Source): Expanded {
    const known = this.loaded.get(file);
    if (known instanceof SourceError) throw known;
    if (known) return known;
    return this.entering(file, askedAt, () => {
      try {
        const expanded = this.expand(file, askedAt);
        this.loaded.set(file, expanded);
        return expanded;
      } catch (error) {
        if (error instanceof SourceError) this.loaded.set(file, error);
        throw error;
      }
    });
  }

  private entering<Result>(name: string, at: Source, work: () => Result): Result {
    if (this.chain.includes(name)) {
      const loop = [...this.chain.slice(this.chain.indexOf(name)), name].join(' > ');
      throw new SourceError(at, `The includes form a loop: ${loop}`);
    }
    if (this.chain.length > MAX_INCLUDE_DEPTH) {
      throw new SourceError(at, `Includes are nested deeper than ${MAX_INCLUDE_DEPTH} levels.`);
    }
    this.chain.push(name);
    try {
      return work();
    } finally {
      this.chain.pop();
    }
  }

  private expand(file: string, askedAt: Source): Expanded {
    const written = parseXml(this.files.read(file, askedAt), file);
    const document = written.implementation.createDocument(null, '');
    const build = { file, written, document, includes: new Set<string>(), nodes: 0, characters: 0 };
    const root = written.documentElement;
    if (root && isXInclude(root, 'include')) fail(root, 'An include cannot be the root element.');
    this.copy(root ? [root] : [], document, build, 0);
    return { document, includes: build.includes };
  }

  private copy(nodes: Node[], parent: Node, build: Build, depth: number): void {
    for (const node of nodes) {
      if (isElement(node)) {
        this.copyElement(node, parent, build, depth);
      } else if (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE) {
        addText(node.nodeValue ?? '', parent, build);
      }
    }
  }

  private copyElement(element: Element, parent: Node, build: Build, depth: number): void {
    if (depth > MAX_NESTING)
      fail(element, `Elements are nested deeper than ${MAX_NESTING} levels.`);
    spend(build, 0);
    if (isXInclude(element, 'include')) return this.include(element, parent, build, depth);

    const copy = build.document.createElementNS(element.namespaceURI, element.nodeName);
    for (const { namespaceURI, name, value } of element.attributes) {
      spend(build, value.length);
      copy.setAttributeNS(namespaceURI, name, value);
    }
    keepSource(element, copy);
    this.copy([...element.childNodes], parent.appendChild(copy), build, depth + 1);
  }

  private include(include: Element, parent: Node, build: Build, depth: number): void {
    const at = sourceOf(include);
    const href = attribute(include, 'href') ?? '';
    const pointer = attribute(include, 'xpointer');
    const fallBack = (cause: string): void => {
      const fallback = elementsAt(include, '*').find((child) => isXInclude(child, 'fallback'));
      this.copy([...(fallback ?? fail(include, cause)).childNodes], parent, build, depth + 1);
    };

    const file = href === '' ? build.file : this.files.find(pathOf(href, include), at, href);
    if (file === undefined) return fallBack(`The included file "${href}" is missing.`);
    if (file !== build.file) build.includes.add(file);
    if (attribute(include, 'parse') === 'text') {
      return addText(this.files.read(file, at), parent, build);
    }

    const isLocal = file === build.file && pointer !== undefined;
    const source = isLocal ? { document: build.written, includes: [] } : this.load(file, at);
    for (const name of source.includes) build.includes.add(name);
    const nodes = select(source.document, pointer, include);
    if (nodes.length === 0) return fallBack(`The xpointer finds nothing in "${file}".`);
    this.entering(`${file}#${pointer ?? ''}`, at, () => this.copy(nodes, parent, build, depth));
  }
}

function isXInclude({ namespaceURI, localName }: Element, name: string): boolean {
  return localName === name && XINCLUDE.test(namespaceURI ?? '');
}

function pathOf(href: string, include: Element): string {
  if (/^([a-z][a-z0-9+.-]*:|[/\\])/i.test(href)) {
    fail(include, `"${href}" may lead outside the project's folder: give a relative path.`);
  }
  try {
    return posix.join(posix.dirname(sourceOf(include).file), decodeURIComponent(href));
  } catch {
    return fail(include, `"${href}" has a broken escape.`);
  }
}

function select(document: Document, pointer: string | undefined, include: Element): Node[] {
  try {
    return pointer === undefined ? [...document.childNodes] : selectByPointer(pointer, document);
  } catch (error) {
    return fail(include, `The xpointer is broken: ${(error as Error).message}`);
  }
}

function addText(text: string, parent: Node, build: Build): void {
  if (text.trim() === '') return;
  spend(build, text.length);
  parent.appendChild(build.document.createTextNode(text));
}

/** A few small files that each include the next many times would otherwise fill the memory. */
function spend(build: Build, characters: number): void {
  build.nodes += 1;
  build.characters += characters;
  if (build.nodes <= MAX_NODES && build.characters <= MAX_CHARACTERS) return;
  throw new SourceError(
    { file: build.file, line: 1 },
    `With its includes it is too large: over ${MAX_NODES} nodes or ${MAX_CHARACTERS} characters.`,
  );
}
