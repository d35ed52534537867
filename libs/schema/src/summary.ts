import type { ItemDraft, ListDraft, TypeDraft } from './drafts.js';
import type { TypeKind } from './model.js';

export interface Summary {
  kind: TypeKind | 'list';
  key: string;
  /** At any depth, without the blocks themselves and without the insides of global blocks. */
  properties: number;
  file: string;
  counts: Record<string, number>;
}

export function summarizeType({ kind, key, at, items, includedFiles = 0 }: TypeDraft): Summary {
  const counts = { sections: 0, blocks: 0, blockTypes: 0, blockDepth: 0, includedFiles };
  let properties = 0;

  function count(item: ItemDraft, depth: number): void {
    if ('items' in item) {
      counts.sections += 1;
      for (const inner of item.items) count(inner, depth);
      return;
    }
    if (item.type === 'block' && !item.isWrittenAsProperty) counts.blocks += 1;
    else properties += 1;
    for (const blockType of item.types ?? []) {
      counts.blockTypes += 1;
      counts.blockDepth = Math.max(counts.blockDepth, depth + 1);
      if ('items' in blockType) for (const inner of blockType.items) count(inner, depth + 1);
    }
  }

  for (const item of items) count(item, 0);
  return { kind, key, properties, file: at.file, counts };
}

export function summarizeList({ key, at, columns }: ListDraft): Summary {
  const concatenations = columns.filter(({ isConcatenation }) => isConcatenation).length;
  const properties = columns.length - concatenations;
  return { kind: 'list', key, properties, file: at.file, counts: { concatenations } };
}
