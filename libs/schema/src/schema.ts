import { SETTINGS_TREE } from '#contracts';
import { describeType } from './describe.js';
import type { Webspace } from './drafts.js';
import type { Collection, ContentType, TreeRef, TypeKind } from './model.js';

export interface SchemaParts {
  /** The project's own. */
  types: ContentType[];
  page: ContentType;
  /** The built-in ones that every site takes, such as `link`. */
  common: ContentType[];
  collections: ReadonlyMap<string, Collection>;
  settings: { global: ContentType; site: ContentType };
}

type TypesByKey = ReadonlyMap<string, ContentType>;

/** The content types of a project, and which tree takes which. */
export class Schema {
  readonly collections: ReadonlyMap<string, Collection>;
  readonly settings: { global: ContentType; site: ContentType };
  private readonly ofSites = new Map<string, TypesByKey>();
  private readonly ofCollections = new Map<string, TypesByKey>();
  private readonly ofOtherSites: TypesByKey;
  private readonly ofOtherCollections: TypesByKey;

  constructor(
    private readonly parts: SchemaParts,
    private readonly webspaces: readonly Webspace[],
  ) {
    const { types, page, common, collections, settings } = parts;
    this.collections = collections;
    this.settings = settings;

    const ofKind = (...kinds: TypeKind[]): ContentType[] =>
      kinds.flatMap((kind) => types.filter((type) => type.kind === kind));
    const pages = [page, ...ofKind('page', 'article')];
    const others = [...common, ...ofKind('block')];
    this.ofOtherSites = byKey([...pages, ...others]);
    for (const { key, excludedTypes } of webspaces) {
      const allowed = pages.filter((type) => !excludedTypes.includes(type.key));
      this.ofSites.set(key, byKey([...allowed, ...others]));
    }

    this.ofOtherCollections = byKey([...pages, ...ofKind('snippet', 'form')]);
    for (const [key, collection] of collections)
      this.ofCollections.set(key, byKey(collection.types));
    this.ofCollections.set(SETTINGS_TREE, byKey([settings.global, settings.site]));
  }

  typesIn(tree: TreeRef): ContentType[] {
    return [...this.typesByKeyIn(tree).values()];
  }

  typeIn(tree: TreeRef, key: string): ContentType | undefined {
    return this.typesByKeyIn(tree).get(key);
  }

  /** Those that the site's webspace declares. */
  navigationContextsOf(site: string): string[] {
    return this.webspaces.find(({ key }) => key === site)?.navigationContexts ?? [];
  }

  defaultTypeIn(tree: TreeRef, role: 'root' | 'child'): ContentType {
    const webspace = this.webspaces.find(({ key }) => tree.kind === 'site' && key === tree.key);
    const key = webspace?.defaultTypes[role];
    const named = key === undefined ? undefined : this.typeIn(tree, key);
    return named ?? this.typesIn(tree)[0] ?? this.parts.page;
  }

  /** Every type as plain JSON, with all that a form needs. */
  describe(): unknown[] {
    const { types, page, common, settings } = this.parts;
    const ofCollections = [...this.collections.values()].flatMap((collection) => collection.types);
    const all = [page, ...types, ...common, ...ofCollections, settings.global, settings.site];
    return [...new Set(all)].map(describeType);
  }

  private typesByKeyIn({ key, kind }: TreeRef): TypesByKey {
    return kind === 'site'
      ? (this.ofSites.get(key) ?? this.ofOtherSites)
      : (this.ofCollections.get(key) ?? this.ofOtherCollections);
  }
}

/** A node names its type by the key alone, so the first of each key counts. */
function byKey(types: ContentType[]): TypesByKey {
  const map = new Map<string, ContentType>();
  for (const type of types) if (!map.has(type.key)) map.set(type.key, type);
  return map;
}
