import type { JsonObject, Version } from '#contracts';
import { type ContentType, referencesIn } from '#schema';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

function sharedNames(type: ContentType | undefined): string[] {
  return (type?.properties ?? [])
    .filter(({ multilingual }) => !multilingual)
    .map(({ name }) => name);
}

/** The values that are the same in every locale, and the others. */
export function splitFields(
  type: ContentType,
  fields: JsonObject,
): { shared: JsonObject; own: JsonObject } {
  const names = sharedNames(type);
  const those = (shared: boolean): JsonObject =>
    Object.fromEntries(Object.entries(fields).filter(([name]) => names.includes(name) === shared));
  return { shared: those(true), own: those(false) };
}

/** Gives every locale the shared values of one: among the working copies, or the live versions. */
export function withSharedFields(
  tree: TreeSnapshot,
  node: NodeDoc,
  locale: string,
  copy: 'working' | 'live',
): NodeDoc {
  const source = node.translations[locale]?.[copy];
  const type = source && tree.typeOf(source.type);
  if (!source || !type || sharedNames(type).length === 0) return node;

  const { shared } = splitFields(type, source.fields);
  const aligned = (version: Version): Version => {
    const fields = { ...splitFields(type, version.fields).own, ...shared };
    const trees = { ...version.references, ...source.references };
    const references = Object.fromEntries(
      referencesIn(type, fields).flatMap(({ id }) => (trees[id] ? [[id, trees[id]]] : [])),
    );
    return { ...version, fields, references };
  };
  const translations = { ...node.translations };
  for (const [at, translation] of Object.entries(translations)) {
    const version = translation[copy];
    if (at === locale || version?.type !== source.type) continue;
    translations[at] = { ...translation, [copy]: aligned(version) };
  }
  return { ...node, translations };
}
