import { type JsonObject, type Limit, limitOf } from '#contracts';
import { isObject, own } from '../json.js';
import type { ContentType, FieldSet, Property } from '../model.js';
import { signatureOf } from '../signature.js';
import type { UrlOf } from '../text/node-links.js';
import { blocksIn, reservedNames, typeOfBlock, withBlocks } from './blocks.js';

interface Showing {
  urlOf: UrlOf;
  trusted: boolean;
  onValue?: (holder: JsonObject, property: Property) => void;
  admits?: (limit: Limit) => boolean;
}

/**
 * The fields for visitors: without undeclared members, passwords, and blocks that are hidden or not for them.
 * Text links by id get their URL, or become plain text. Selections stay ids: `onValue` is told
 * of each value that is shown, in blocks too, and may replace it.
 * If the type has changed since `checkedAs`, what was plain text may now count as markup or as a
 * URL, so the values are made safe again.
 */
export function publicFields(
  type: ContentType,
  fields: JsonObject,
  urlOf: UrlOf,
  checkedAs = signatureOf(type),
  visitor: Pick<Showing, 'onValue' | 'admits'> = {},
): JsonObject {
  // A property of that name stands for the node's title, which visitors get anyway.
  const values = Object.hasOwn(fields, 'title') ? { ...fields, title: undefined } : fields;
  return addDeclared({}, type, values, {
    urlOf,
    ...visitor,
    trusted: checkedAs === signatureOf(type),
  });
}

function addDeclared(
  to: JsonObject,
  set: FieldSet,
  values: JsonObject,
  showing: Showing,
): JsonObject {
  for (const property of set.properties) {
    const stored = own(values, property.name);
    const value = stored === undefined ? undefined : publicValue(property, stored, showing);
    if (value === undefined) continue;
    to[property.name] = value;
    showing.onValue?.(to, property);
  }
  return to;
}

function publicValue(property: Property, stored: unknown, showing: Showing): unknown {
  const { rules } = property;
  const value = showing.trusted || !rules.safety ? stored : rules.safety.safeParse(stored).data;
  if (value === undefined) return undefined;
  if (!property.blocks) return rules.toPublic ? rules.toPublic(value, showing.urlOf) : value;
  const blocks = blocksIn(property, value);
  if (!blocks) return property.type === 'block' ? undefined : value;

  const shown: JsonObject[] = [];
  for (const block of blocks) {
    const type = typeOfBlock(property, block);
    if (!type || !isObject(block) || (isObject(block.settings) && block.settings.hidden)) continue;
    const limit = limitOf(block);
    if (limit && !showing.admits?.(limit)) continue;
    const frame: JsonObject = {};
    for (const name of reservedNames(property.type)) if (name in block) frame[name] = block[name];
    shown.push(addDeclared(frame, type, block, showing));
  }
  return withBlocks(property, value, shown);
}
