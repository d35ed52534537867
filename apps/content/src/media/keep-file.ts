import { isDeepStrictEqual } from 'node:util';
import { InvalidInput, MEDIA_TREE, type NodeChanges } from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';

/** Else anyone who may edit one file could point it at the bytes of another, or misstate its type. */
export function keepFileIntact(
  edit: TreeEdit,
  node: NodeDoc,
  { type = node.type, fields }: NodeChanges,
): void {
  if (edit.tree._id !== MEDIA_TREE || edit.isUpload) return;
  if (node.edits === 0 && type === 'file')
    throw InvalidInput.at('type', 'A file is created by an upload to POST /admin/api/media');
  if (type !== node.type)
    throw InvalidInput.at('type', 'A file cannot become a folder, nor a folder a file');
  const stored = Object.values(node.translations)[0]?.working.fields.file;
  if (fields?.file !== undefined && !isDeepStrictEqual(fields.file, stored))
    throw InvalidInput.at(
      'fields.file',
      'Is changed by an upload to PUT /admin/api/media/{id}/file',
    );
}
