import { z } from 'zod';
import { MEDIA_TREE } from '#contracts';
import { isList, isObject } from '../json.js';
import { foreignId, mapIdsAt } from './ids.js';
import { listOf } from './params.js';
import type { PropertyType, ValueRules } from './value-rules.js';

const displayOption = z.string().max(100).nullish();

function lacks(member: string): (value: unknown) => boolean {
  return (value) => isObject(value) && (value[member] ?? null) === null;
}

/** An id that is no node's, such as a number from Sulu, is kept and stands for nothing. */
function at(...path: string[]): ValueRules['mapIds'] {
  return (value, visit) => mapIdsAt(value, path, MEDIA_TREE, visit);
}

export const mediaTypes: Record<string, PropertyType> = {
  media_selection: (params) => ({
    schema: z.strictObject({ ids: listOf(foreignId, params), displayOption }),
    isEmpty: (value) => isObject(value) && isList(value.ids) && value.ids.length === 0,
    mapIds: at('ids', '*'),
  }),
  single_media_selection: () => ({
    schema: z.strictObject({ id: foreignId.nullable(), displayOption }),
    isEmpty: lacks('id'),
    mapIds: at('id'),
  }),
  // Sulu's collections are folders of media.
  collection_selection: (params) => ({ schema: listOf(foreignId, params), mapIds: at('*') }),
  single_collection_selection: () => ({ schema: foreignId, mapIds: at() }),
  image_map: () => ({
    schema: z.strictObject({
      imageId: foreignId.nullish(),
      hotspots: z.array(z.unknown()).optional(),
    }),
    isEmpty: lacks('imageId'),
    mapIds: at('imageId'),
  }),
};
