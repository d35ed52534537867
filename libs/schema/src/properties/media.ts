import { z } from 'zod';
import { isList, isObject } from '../json.js';
import { foreignId } from './ids.js';
import { listOf } from './params.js';
import type { PropertyType } from './value-rules.js';

const displayOption = z.string().max(100).nullish();

function lacks(member: string): (value: unknown) => boolean {
  return (value) => isObject(value) && (value[member] ?? null) === null;
}

export const mediaTypes: Record<string, PropertyType> = {
  media_selection: (params) => ({
    schema: z.strictObject({ ids: listOf(foreignId, params), displayOption }),
    isEmpty: (value) => isObject(value) && isList(value.ids) && value.ids.length === 0,
  }),
  single_media_selection: () => ({
    schema: z.strictObject({ id: foreignId.nullable(), displayOption }),
    isEmpty: lacks('id'),
  }),
  // Sulu's collections are folders of media.
  collection_selection: (params) => ({ schema: listOf(foreignId, params) }),
  single_collection_selection: () => ({ schema: foreignId }),
  image_map: () => ({
    schema: z.strictObject({
      imageId: foreignId.nullish(),
      hotspots: z.array(z.unknown()).optional(),
    }),
    isEmpty: lacks('imageId'),
  }),
};
