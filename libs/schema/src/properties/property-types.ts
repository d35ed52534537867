import pluralize from 'pluralize';
import { z } from 'zod';
import { type CustomTypes, customType } from './custom.js';
import { internalTypes } from './internal.js';
import { linkTypes } from './links.js';
import { listingTypes } from './listings.js';
import { mediaTypes } from './media.js';
import { scalarTypes } from './scalars.js';
import { nodeSelection, selectionTypes } from './selections.js';
import { textTypes } from './texts.js';
import type { PropertyType, TreeByName } from './value-rules.js';

const builtIn = new Map<string, PropertyType>(
  Object.entries({
    ...textTypes,
    ...scalarTypes,
    ...linkTypes,
    ...selectionTypes,
    ...mediaTypes,
    ...listingTypes,
    ...internalTypes,
    block: () => ({ schema: z.array(z.unknown(), 'Must be a list of blocks') }),
  }),
);

export function isBuiltInPropertyType(name: string): boolean {
  return builtIn.has(name);
}

/** The property types of one project: the built-in ones, its own, and its collections' selections. */
export class PropertyTypes {
  private readonly trees = new Map<string, string | null>();
  private readonly custom: Map<string, PropertyType>;

  constructor(collections: readonly string[], custom: CustomTypes = {}) {
    this.custom = new Map(Object.entries(custom).map(([n, schema]) => [n, customType(n, schema)]));
    // Later entries win: a key over a singular, and `page` over everything.
    for (const name of ['article', 'articles', 'pages']) this.trees.set(name, null);
    for (const key of collections) this.trees.set(snakeCase(pluralize.singular(key)), key);
    for (const key of collections) this.trees.set(snakeCase(key), key);
    this.trees.set('page', null);
  }

  readonly treeByName: TreeByName = (name) => this.trees.get(snakeCase(name));

  get(name: string): PropertyType | undefined {
    return builtIn.get(name) ?? this.custom.get(name) ?? this.selection(name);
  }

  private selection(name: string): PropertyType | undefined {
    const [, single, tree = ''] = /^(single_)?(.+)_selection$/.exec(name) ?? [];
    const collection = this.treeByName(tree);
    return collection === undefined ? undefined : nodeSelection(collection, !single);
  }
}

function snakeCase(name: string): string {
  return name.replaceAll('-', '_');
}
