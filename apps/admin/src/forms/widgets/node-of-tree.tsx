import type { ReactNode } from 'react';
import { useNodes } from '../../pickers/use-nodes.js';
import { useHolder } from '../fields.js';
import type { WidgetProps } from '../model.js';
import { Picked } from './selections.js';

/** A node of the tree that the form's field `tree` names. */
export function NodeOfTree({ input, value, onChange }: WidgetProps<string>): ReactNode {
  return (
    <Picked
      input={input}
      collection={useHolder().tree as string}
      ids={value ? [value] : []}
      onChange={([id]) => onChange(id ?? null)}
    />
  );
}

export function NodeName({ tree, id }: { tree: string | null; id: string }): ReactNode {
  return useNodes(tree, [id]).nodes.get(id)?.label ?? '…';
}
