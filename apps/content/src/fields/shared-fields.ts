import { isDeepStrictEqual } from 'node:util';
import type { JsonObject, Version } from '#contracts';
import { type ContentType, referencesIn } from '#schema';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

/** The properties that have one value for all locales. */
export function sharedNames(type: ContentType | undefined): string[] {
  return (type?.properties ?? [])
    .filter(({ multilingual }) => !multilingual)
    .map(({ name }) => name);
}

export function withoutFields(fields: JsonObject, names: readonly string[]): JsonObject {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !names.includes(name)));
}

/** A version with the named values of another, which is of the given type. */
export function withValuesOf(
  type: ContentType,
  version: Version,
  source: Version,
  names: readonly string[],
): Version {
  const taken = Object.entries(source.fields).filter(([name]) => names.includes(name));
  const fields = { ...withoutFields(version.fields, names), ...Object.fromEntries(taken) };
  if (isDeepStrictEqual(fields, version.fields)) return version;
  const trees = { ...version.references, ...source.references };
  const references = referencesIn(type, fields).flatMap(({ id }): [string, string][] =>
    trees[id] ? [[id, trees[id]]] : [],
  );
  const checkedAs = version.checkedAs === source.checkedAs ? version.checkedAs : '';
  return { ...version, fields, references: Object.fromEntries(references), checkedAs };
}

/**
 * For a working copy that is made from older content. Shared values belong to every locale, so
 * going back in one leaves them as they are.
 */
export function withPresentSharedValues(
  type: ContentType,
  node: NodeDoc,
  locale: string,
  version: Version,
): Version {
  const { [locale]: own, ...others } = node.translations;
  const ofType = ({ working }: TranslationDoc): boolean => working.type === type.key;
  const other = Object.values(others).find(ofType);
  const present = own && ofType(own) ? own : other;
  return other && present
    ? withValuesOf(type, version, present.working, sharedNames(type))
    : version;
}

/** Gives every locale's working copy the shared values that a save has named. */
export function withSavedShared(
  tree: TreeSnapshot,
  node: NodeDoc,
  locale: string,
  named: string[],
): NodeDoc {
  return inOtherLocales(tree, node, locale, (type, translation, source) => {
    const names = sharedNames(type).filter((name) => named.includes(name));
    const working = withValuesOf(type, translation.working, source, names);
    const outdated = working !== translation.working && translation.status === 'published';
    return { ...translation, working, status: outdated ? 'draft' : translation.status };
  });
}

/** Makes the shared values that a publish has made live in one locale live in all. */
export function withPublishedShared(tree: TreeSnapshot, node: NodeDoc, locale: string): NodeDoc {
  return inOtherLocales(tree, node, locale, (type, translation, source) => {
    const { working, status } = translation;
    if (translation.live?.type !== type.key) return translation;
    // Values differ only if the property was translatable until lately.
    const names = sharedNames(type).filter((name) =>
      isDeepStrictEqual(working.fields[name], source.fields[name]),
    );
    const live = withValuesOf(type, translation.live, source, names);
    const nothingLeft = live !== translation.live && status === 'draft' && saySame(live, working);
    return nothingLeft
      ? { ...translation, live: working, status: 'published' }
      : { ...translation, live };
  });
}

export function saySame(a: Version, b: Version): boolean {
  return isDeepStrictEqual({ ...a, checkedAs: '' }, { ...b, checkedAs: '' });
}

function inOtherLocales(
  tree: TreeSnapshot,
  node: NodeDoc,
  locale: string,
  change: (type: ContentType, translation: TranslationDoc, source: Version) => TranslationDoc,
): NodeDoc {
  const source = node.translations[locale]?.working;
  const type = source && tree.typeOf(source.type);
  if (!source || !type || sharedNames(type).length === 0) return node;
  const translations = { ...node.translations };
  for (const [at, translation] of Object.entries(translations)) {
    if (at !== locale && translation.working.type === type.key)
      translations[at] = change(type, translation, source);
  }
  return { ...node, translations };
}
