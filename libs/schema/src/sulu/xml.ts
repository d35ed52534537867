import { DOMParser, type Document, type Element, type Node } from '@xmldom/xmldom';
import { type Source, SourceError } from '../findings.js';

const sources = new WeakMap<Node, Source>();
const documentFiles = new WeakMap<Node, string>();

/** Where a node was written, also once it has been included into another file. */
export function sourceOf(node: Node): Source {
  const file = documentFiles.get(node.ownerDocument ?? node) ?? '';
  return sources.get(node) ?? { file, line: node.lineNumber ?? 1 };
}

export function keepSource(original: Node, copy: Node): void {
  sources.set(copy, sourceOf(original));
}

export function parseXml(text: string, file: string): Document {
  refuseDoctype(text, file);
  let failure: SourceError | undefined;
  const parser = new DOMParser({
    // Its warnings are about malformed markup too, except this one.
    onError(_level, message, context: { locator?: { lineNumber?: number } }) {
      if (message.startsWith('Unicode replacement character')) return;
      const at = { file, line: context.locator?.lineNumber || 1 };
      throw (failure ??= new SourceError(at, `The XML is not well-formed: ${message}`));
    },
  });
  try {
    const document = parser.parseFromString(text, 'text/xml');
    documentFiles.set(document, file);
    return document;
  } catch (error) {
    throw failure ?? new SourceError({ file, line: 1 }, (error as Error).message);
  }
}

/** Entities can only be declared there, and Sulu's files have none. */
function refuseDoctype(text: string, file: string): void {
  for (const match of text.matchAll(/<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<!DOCTYPE/gi)) {
    if (match[0].toUpperCase() !== '<!DOCTYPE') continue;
    const line = text.slice(0, match.index).split('\n').length;
    throw new SourceError({ file, line }, 'A DOCTYPE is refused, because it can declare entities.');
  }
}

export function isElement(node: Node): node is Element {
  return node.nodeType === node.ELEMENT_NODE;
}

/** The elements at a path of names below one, where `*` stands for any name. */
export function elementsAt(parent: Element, ...path: string[]): Element[] {
  return path.reduce(
    (parents, name) =>
      parents
        .flatMap((element) => [...element.childNodes].filter(isElement))
        .filter((child) => name === '*' || child.localName === name),
    [parent],
  );
}

export function textOf(element: Element): string {
  return element.textContent?.trim() ?? '';
}

export function textAt(parent: Element, ...path: string[]): string | undefined {
  return elementsAt(parent, ...path).map(textOf)[0] || undefined;
}

export function requiredText(parent: Element, name: string): string {
  return textAt(parent, name) ?? fail(parent, `<${parent.localName}> needs a <${name}>.`);
}

export function attribute(element: Element, name: string): string | undefined {
  return element.getAttribute(name) ?? undefined;
}

export function requiredAttribute(element: Element, name: string): string {
  return attribute(element, name) || fail(element, `<${element.localName}> needs a "${name}".`);
}

export function flagAttribute(element: Element, name: string): boolean | undefined {
  const value = attribute(element, name);
  if (value === undefined) return undefined;
  if (!['true', '1', 'false', '0'].includes(value)) {
    fail(element, `"${name}" must be true or false, not "${value}".`);
  }
  return value === 'true' || value === '1';
}

export function countAttribute(element: Element, name: string): number | undefined {
  const value = attribute(element, name);
  if (value === undefined) return undefined;
  return /^\d+$/.test(value)
    ? Number(value)
    : fail(element, `"${name}" must be a whole number, not "${value}".`);
}

export function fail(node: Node, message: string): never {
  throw new SourceError(sourceOf(node), message);
}
