import { z } from 'zod';
import { nodeId, tag } from '#contracts';
import { isList } from '../json.js';
import { foreignId, isNodeId, mapIdsAt } from './ids.js';
import { listOf } from './params.js';
import type { PropertyType } from './value-rules.js';

export function nodeSelection(collection: string | null, multiple: boolean): PropertyType {
  return (params) => ({
    schema: multiple ? listOf(nodeId, params) : nodeId,
    mapIds: (value, visit) => mapIdsAt(value, multiple ? ['*'] : [], collection, visit),
    selects: { collection, multiple },
  });
}

/** The collection and id in "c<id>" or "a<id>". */
function contactOrAccount(item: unknown): { mark: string; key: string; id: string } | undefined {
  if (typeof item !== 'string' || !/^[ca]/.test(item) || !isNodeId(item.slice(1))) return undefined;
  const mark = item.charAt(0);
  return { mark, key: mark === 'c' ? 'contacts' : 'accounts', id: item.slice(1) };
}

export const selectionTypes: Record<string, PropertyType> = {
  /** Sulu's holds names. An id among them refers to an entry, as in any other selection. */
  tag_selection: (params) => ({
    schema: listOf(tag, params),
    mapIds: (value, visit) => mapIdsAt(value, ['*'], 'tags', visit),
  }),
  contact_account_selection: (params) => ({
    schema: listOf(
      z
        .string()
        .refine(contactOrAccount, 'Must be "c" and a contact\'s id, or "a" and an account\'s'),
      params,
    ),
    mapIds: (value, visit) =>
      isList(value)
        ? value.map((item, index) => {
            const entry = contactOrAccount(item);
            return entry ? entry.mark + visit(entry.id, `.${index}`, entry.key) : item;
          })
        : value,
  }),
  target_group_selection: (params) => ({ schema: listOf(foreignId, params) }),
};
