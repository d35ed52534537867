import type { JsonObject } from '#contracts';
import { isObject, own } from '../json.js';
import type { ContentType, FieldSet } from '../model.js';
import type { IdVisitor } from '../properties/value-rules.js';
import { blocksIn, pathOfBlocks, typeOfBlock, withBlocks } from './blocks.js';

export interface Reference {
  /** Such as `fields.blocks.2.pages.0`. */
  path: string;
  id: string;
  /** The tree that it must be in; null for a node of any site. */
  collection: string | null;
}

export function referencesIn(type: ContentType, fields: JsonObject): Reference[] {
  const references: Reference[] = [];
  mapIds(type, fields, 'fields', (id, path, collection) => {
    references.push({ path, id, collection });
    return id;
  });
  return references;
}

export function withReferences(
  type: ContentType,
  fields: JsonObject,
  replace: (id: string) => string,
): JsonObject {
  return mapIds(type, fields, 'fields', (id) => replace(id));
}

function mapIds(set: FieldSet, values: JsonObject, parent: string, visit: IdVisitor): JsonObject {
  const mapped = { ...values };
  for (const property of set.properties) {
    const value = own(values, property.name);
    if (value === undefined) continue;
    const path = `${parent}.${property.name}`;
    const blocks = blocksIn(property, value)?.map((block, index) => {
      const type = typeOfBlock(property, block);
      if (!type || !isObject(block)) return block;
      return mapIds(type, block, `${pathOfBlocks(property, path)}.${index}`, visit);
    });
    const whole = blocks ? withBlocks(property, value, blocks) : value;
    mapped[property.name] =
      property.rules.mapIds?.(whole, (id, below, tree) => visit(id, path + below, tree)) ?? whole;
  }
  return mapped;
}
