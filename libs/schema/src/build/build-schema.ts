import { INTERNAL_TREES, treeKey } from '#contracts';
import { DeclarationReader } from '../declare/declaration-reader.js';
import { Drafts, type TypeDraft } from '../drafts.js';
import type { Findings } from '../findings.js';
import { type Collection, type ContentType, isPageKind } from '../model.js';
import type { CustomTypes } from '../properties/custom.js';
import { PropertyTypes } from '../properties/property-types.js';
import { Schema } from '../schema.js';
import { type Summary, summarizeList, summarizeType } from '../summary.js';
import { buildCollection, impliedCollections } from './build-collections.js';
import { type BuiltType, buildTypes } from './build-types.js';
import * as builtIn from './built-in.js';

export interface BuiltSchema {
  /** Only to be used if no error was found. */
  schema: Schema;
  /** The project's own types and lists, as far as they have no error. */
  summaries: Summary[];
}

export function buildSchema(drafts: Drafts, custom: CustomTypes, findings: Findings): BuiltSchema {
  const declared = [...drafts.collections, ...impliedCollections(drafts)];
  const keys = new Set([...builtIn.BUILT_IN_COLLECTIONS, ...declared.map(({ key }) => key)]);
  const propertyTypes = new PropertyTypes([...keys], custom);

  const defaults = builtInDrafts(findings);
  const own = buildTypes(drafts.types, propertyTypes, findings);
  const given = buildTypes(defaults.types, propertyTypes, findings);
  const builtOf = (draft: TypeDraft | undefined): ContentType | undefined =>
    [...own, ...given].find((entry) => entry.draft === draft)?.type;
  const givenType = (key: string): ContentType =>
    given.find(({ type }) => type.key === key)?.type as ContentType;

  const collections = new Map<string, Collection>();
  const snippets = usedOf(own).filter(({ draft }) => draft.kind === 'snippet');
  for (const draft of defaults.collections) {
    const isOwn = draft.key === 'snippets' && snippets.length > 0;
    const types = isOwn ? snippets.map((entry) => entry.draft) : draft.types;
    collections.set(
      draft.key,
      buildCollection({ ...draft, types }, [...own, ...given], [], findings),
    );
  }
  for (const draft of declared) {
    const { at, key } = draft;
    if (INTERNAL_TREES.includes(key) || !treeKey.safeParse(key).success) {
      findings.error(at, `"${key}" cannot be the key of a collection.`);
    } else if (declared.find((other) => other.key === key) !== draft) {
      findings.error(at, `The collection "${key}" is declared twice.`);
    }
    collections.set(key, buildCollection(draft, own, drafts.lists, findings));
  }

  const settings = {
    global: builtOf(drafts.settings.global) ?? givenType('global'),
    site: builtOf(drafts.settings.site) ?? givenType('site'),
  };
  const types = usedOf(own)
    .map(({ type }) => type)
    .filter((type) => type !== settings.global && type !== settings.site);
  const page =
    types.find((type) => type.key === 'page' && isPageKind(type.kind)) ?? givenType('page');
  const ofSites = [...builtIn.POINTERS, ...builtIn.FROM_WORDPRESS].map(({ key }) => givenType(key));

  for (const type of new Set(
    [page, ...types, ...ofSites].filter(({ reachable, kind }) => reachable || kind === 'block'),
  )) {
    const names = type.properties.map(({ name }) => name);
    const common = givenType(
      (type.reachable ? builtIn.OF_EVERY_PAGE : builtIn.OF_EVERY_BLOCK).key,
    ).properties;
    type.properties.push(...common.filter(({ name }) => !names.includes(name)));
  }

  checkNames(own, given, findings);
  checkWebspaces(drafts, [page, ...types], findings);
  return {
    schema: new Schema({ types, page, common: ofSites, collections, settings }, drafts.webspaces),
    summaries: [
      ...own.filter(({ isValid }) => isValid).map(({ draft }) => summarizeType(draft)),
      ...drafts.lists.map(summarizeList),
    ],
  };
}

function builtInDrafts(findings: Findings): Drafts {
  const drafts = new Drafts();
  new DeclarationReader(drafts, findings, () => ({ file: 'coppice', line: 1 })).read({
    types: [
      builtIn.PAGE,
      builtIn.OF_EVERY_PAGE,
      builtIn.OF_EVERY_BLOCK,
      ...builtIn.POINTERS,
      ...builtIn.FROM_WORDPRESS,
    ],
    collections: [{ key: 'snippets', types: [builtIn.DEFAULT_SNIPPET] }, ...builtIn.COLLECTIONS],
    settings: { global: { fields: {} }, site: { fields: {} } },
  });
  return drafts;
}

/** Of several with one kind and key, the first. */
function usedOf(built: BuiltType[]): BuiltType[] {
  return built.filter(
    (entry) =>
      entry ===
      built.find(({ type }) => type.kind === entry.type.kind && type.key === entry.type.key),
  );
}

function checkNames(own: BuiltType[], given: BuiltType[], findings: Findings): void {
  const keys = new Set([...own, ...given].map(({ type }) => type.key));
  for (const entry of own) {
    const { draft, type } = entry;
    const errors = (type.childTypes ?? [])
      .filter((key) => !keys.has(key))
      .map((key) => `The child type "${key}" of "${type.key}" does not exist.`);
    if (isPageKind(type.kind) && builtIn.POINTERS.some(({ key }) => key === type.key)) {
      errors.push(`"${type.key}" is the key of a built-in type.`);
    }
    for (const message of errors) findings.error(draft.at, message);
    entry.isValid &&= errors.length === 0;
  }
}

function checkWebspaces({ webspaces }: Drafts, types: ContentType[], findings: Findings): void {
  for (const { at, defaultTypes } of webspaces) {
    for (const key of Object.values(defaultTypes)) {
      if (key === undefined || types.some((type) => type.key === key && isPageKind(type.kind)))
        continue;
      findings.warn(at, `The default template "${key}" is missing, so "page" is used.`);
    }
  }
}
