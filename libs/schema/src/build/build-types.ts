import { dirname } from 'node:path';
import { type CacheLifetime, parseCacheLifetime } from '../cache-lifetime.js';
import type { TypeDraft } from '../drafts.js';
import { reservedNames } from '../fields/blocks.js';
import type { Findings } from '../findings.js';
import { type ContentType, type TypeKind, isPageKind } from '../model.js';
import type { PropertyTypes } from '../properties/property-types.js';
import { FieldSetBuilder } from './field-set-builder.js';
import { titleOr } from './titles.js';

const KEY = /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,99}$/u;

export interface BuiltType {
  draft: TypeDraft;
  type: ContentType;
  isValid: boolean;
}

export function buildTypes(
  drafts: readonly TypeDraft[],
  propertyTypes: PropertyTypes,
  findings: Findings,
): BuiltType[] {
  // Every type exists before any has its fields, so that global blocks can hold each other.
  const built = drafts.map((draft) => ({ draft, type: withoutFields(draft), isValid: false }));
  const blocks = built.filter(({ type }) => type.kind === 'block').reverse();
  const globalBlocks = new Map(blocks.map(({ type }) => [type.key, type]));
  const builder = new FieldSetBuilder(propertyTypes, globalBlocks, findings);

  for (const entry of built) {
    const { draft, type } = entry;
    const done = findings.attempt(() => {
      checkKey(draft, drafts, findings);
      const reserved = draft.kind === 'block' ? reservedNames('block') : [];
      const cacheLifetime = cacheLifetimeOf(draft, findings);
      return Object.assign(type, builder.build(draft.items, reserved), { cacheLifetime });
    });
    entry.isValid = done !== undefined;
  }
  return built;
}

function withoutFields(draft: TypeDraft): ContentType {
  const { kind, key } = draft;
  return {
    kind,
    key,
    title: titleOr(draft.title, key),
    reachable: isPageKind(kind) && (draft.reachable ?? true),
    childTypes: draft.childTypes ?? null,
    view: draft.view ?? null,
    cacheLifetime: null,
    tags: draft.tags ?? [],
    properties: [],
    layout: [],
  };
}

function checkKey(draft: TypeDraft, all: readonly TypeDraft[], findings: Findings): void {
  const { at, kind, key } = draft;
  if (!KEY.test(key)) findings.error(at, `"${key}" cannot be the key of a type.`);
  const first = all.find((other) => other.key === key && sharesKeys(other.kind, kind));
  if (!first || first === draft) return;

  const message = `The ${kind} type "${key}" is already declared in ${first.at.file}`;
  // Sulu lets the templates of one folder override those of another.
  const overrides =
    [at, first.at].every(({ file }) => file.endsWith('.xml')) &&
    dirname(at.file) !== dirname(first.at.file);
  if (overrides) findings.warn(at, `${message}, which is used.`);
  else findings.error(at, `${message}.`);
}

/** Pages and articles stand in the same trees, where a key must name one type. */
function sharesKeys(a: TypeKind, b: TypeKind): boolean {
  return a === b || (isPageKind(a) && isPageKind(b));
}

function cacheLifetimeOf({ cacheLifetime }: TypeDraft, findings: Findings): CacheLifetime | null {
  try {
    return cacheLifetime ? parseCacheLifetime(cacheLifetime.value) : null;
  } catch (error) {
    const cause = (error as Error).message;
    if (cacheLifetime) findings.error(cacheLifetime.at, `The cacheLifetime is broken: ${cause}`);
    return null;
  }
}
