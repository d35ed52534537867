import type { JsonObject } from '#contracts';
import { isObject, own } from '../json.js';
import type { ContentType, FieldSet, Property } from '../model.js';
import type { UrlOf } from '../text/node-links.js';
import { blocksIn, reservedNames, typeOfBlock, withBlocks } from './blocks.js';

/**
 * The fields for visitors: without undeclared members, passwords and hidden blocks.
 * Text links by id get their URL, or become plain text. Selections stay ids.
 */
export function publicFields(type: ContentType, fields: JsonObject, urlOf: UrlOf): JsonObject {
  // A property of that name stands for the node's title, which visitors get anyway.
  const values = Object.hasOwn(fields, 'title') ? { ...fields, title: undefined } : fields;
  return addDeclared({}, type, values, urlOf);
}

function addDeclared(to: JsonObject, set: FieldSet, values: JsonObject, urlOf: UrlOf): JsonObject {
  for (const property of set.properties) {
    const stored = own(values, property.name);
    const value = stored === undefined ? undefined : publicValue(property, stored, urlOf);
    if (value !== undefined) to[property.name] = value;
  }
  return to;
}

function publicValue(property: Property, value: unknown, urlOf: UrlOf): unknown {
  const { rules } = property;
  if (!property.blocks) return rules.toPublic ? rules.toPublic(value, urlOf) : value;
  const blocks = blocksIn(property, value);
  if (!blocks) return property.type === 'block' ? undefined : value;

  const shown: JsonObject[] = [];
  for (const block of blocks) {
    const type = typeOfBlock(property, block);
    if (!type || !isObject(block) || (isObject(block.settings) && block.settings.hidden)) continue;
    const frame: JsonObject = {};
    for (const name of reservedNames(property.type)) if (name in block) frame[name] = block[name];
    shown.push(addDeclared(frame, type, block, urlOf));
  }
  return withBlocks(property, value, shown);
}
