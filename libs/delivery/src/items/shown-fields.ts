import type { JsonObject } from '#contracts';
import type { LiveNode } from '#read-model';
import { type Property, publicFields } from '#schema';
import type { Visit } from '../serving/visit.js';

/** An alias can be under a realm that its original is not, and the other way round. */
export function hidesBlocks(node: LiveNode): boolean {
  return node.sight.hidingBlocks || (node.original?.sight.hidingBlocks ?? false);
}

/** The fields that its type declares and that are for visitors, with the ids in them as they are. */
export function shownFieldsOf(
  visit: Visit,
  node: LiveNode,
  onValue?: (holder: JsonObject, property: Property) => void,
): JsonObject {
  const { original } = node;
  const type = original?.type === 'link' ? undefined : original && visit.typeOf(original);
  if (!original || !type) return {};
  const { fields, checkedAs } = original.view.bodyOf(original);
  const hidden = hidesBlocks(node) ? type.properties.filter((each) => each.type === 'block') : [];
  const shown = { ...fields, ...Object.fromEntries(hidden.map(({ name }) => [name, []])) };
  return publicFields(type, shown, (id) => `node:${id}`, checkedAs, {
    onValue,
    admits: visit.audience.admits,
  });
}
