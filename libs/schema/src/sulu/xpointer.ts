import { createRequire } from 'node:module';
import type { Document, Node } from '@xmldom/xmldom';

// Its own type declarations would add the browser's globals to every file of the program.
const xpath = createRequire(import.meta.url)('xpath') as {
  useNamespaces(prefixes: Record<string, string>): (path: string, node: Node) => unknown;
};

/** What the first part of a pointer that finds anything finds. Throws if the pointer is broken. */
export function selectByPointer(pointer: string, document: Document): Node[] {
  const prefixes: Record<string, string> = {};
  for (const { scheme, data } of partsOf(pointer)) {
    if (scheme === 'xmlns') {
      const [, prefix, namespace = ''] = /^\s*([\w.-]+)\s*=\s*(.*)$/.exec(data) ?? [];
      if (prefix === undefined) throw new Error('xmlns() needs a prefix and a namespace');
      prefixes[prefix] = namespace;
      continue;
    }
    const found = xpath.useNamespaces(prefixes)(pathOf(scheme, data), document);
    if (!Array.isArray(found)) throw new Error('it gives a value instead of elements');
    if (found.length > 0) return found as Node[];
  }
  return [];
}

function pathOf(scheme: string, data: string): string {
  if (scheme === 'xpointer' || scheme === 'xpath1') return data;
  const [, id, steps = ''] = /^([\w.-]*)((?:\/\d+)*)$/.exec(data) ?? [];
  if (scheme !== 'element' || id === undefined) throw new Error(`${scheme}(${data}) is not known`);
  return (id ? `//*[@*[name()="xml:id"]="${id}"]` : '') + steps.replace(/\d+/g, '*[$&]');
}

/** Parts look like `scheme(data)`. The data may hold balanced brackets, and "^" escapes. */
function partsOf(pointer: string): { scheme: string; data: string }[] {
  if (/^[\w.-]+$/.test(pointer)) return [{ scheme: 'element', data: pointer }];
  const parts = [];
  let [scheme, data, depth] = ['', '', 0];
  for (const token of pointer.match(/\^[()^]|[^]/g) ?? []) {
    if (token === ')') depth -= 1;
    if (depth < 0) break;
    if (depth > 0) data += token.slice(-1);
    else if (token === ')') {
      parts.push({ scheme: scheme.trim(), data });
      [scheme, data] = ['', ''];
    } else if (token !== '(') scheme += token;
    if (token === '(') depth += 1;
  }
  if (depth !== 0 || scheme.trim() !== '') throw new Error('its brackets do not match');
  return parts;
}
