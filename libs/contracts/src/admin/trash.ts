import { z } from 'zod';
import { paging } from '../list.js';
import { storableObject, text } from '../values.js';

export const trashSelection = z.object({
  resourceKey: text.max(100).optional(),
  tree: text.max(100).optional(),
});
export type TrashSelection = z.infer<typeof trashSelection>;

export const trashQuery = paging.extend({
  ...trashSelection.shape,
  search: text.max(200).optional(),
});
export type TrashQuery = z.infer<typeof trashQuery>;

export const storeInTrashInput = z.strictObject({
  resourceKey: text.max(100),
  resource: storableObject,
});
export type StoreInTrashInput = z.infer<typeof storeInTrashInput>;

export const restoreForm = storableObject.default({}).describe('For a node: {parentId?, slug?}');
