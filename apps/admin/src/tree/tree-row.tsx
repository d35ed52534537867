import { Skeleton } from '@mantine/core';
import {
  Blocks,
  ChevronDown,
  ChevronRight,
  Clock,
  EyeOff,
  FileText,
  House,
  Link2,
} from 'lucide-react';
import type { HTMLAttributes, ReactNode } from 'react';
import type { NodeRow } from '../api/trees.js';
import { Mark, statusOf } from '../ui/text.js';
import type { Run } from './runs.js';

export const ROW_HEIGHT = 30;

export type Drop = 'before' | 'inside' | 'after';

interface RowProps extends HTMLAttributes<HTMLDivElement> {
  run: Run;
  isExpanded: boolean;
  isSelected: boolean;
  isFocused: boolean;
  drop?: Drop;
  onTwist: () => void;
}

export function TreeRow({
  run,
  isExpanded,
  isSelected,
  isFocused,
  drop,
  onTwist,
  ...props
}: RowProps): ReactNode {
  const { node, level, start, index, siblings } = run;
  const hasChildren = Boolean(node?.childrenCount);
  const Twisty = isExpanded ? ChevronDown : ChevronRight;
  return (
    <div
      role="treeitem"
      id={`row-${start}`}
      className="tree-row"
      style={{ top: start * ROW_HEIGHT, paddingLeft: Math.min(level - 1, 12) * 14 }}
      aria-label={node?.label ?? 'Loading'}
      aria-description={node && statusOf(node)}
      aria-level={level}
      aria-posinset={index + 1}
      aria-setsize={siblings}
      aria-expanded={hasChildren ? isExpanded : undefined}
      aria-selected={isSelected}
      data-focused={isFocused || undefined}
      data-drop={drop}
      {...props}
    >
      <span
        className="twisty"
        onClick={(event) => hasChildren && (event.stopPropagation(), onTwist())}
      >
        {hasChildren && <Twisty size={15} />}
      </span>
      {node ? <NodeMarks node={node} /> : <Skeleton height={10} width="55%" />}
    </div>
  );
}

export function NodeMarks({ node }: { node: NodeRow }): ReactNode {
  const { label, status, parentId, reachable, type, visible, publishAt, unpublishAt } = node;
  const Icon =
    parentId === null
      ? House
      : !reachable
        ? Blocks
        : ['link', 'alias'].includes(type)
          ? Link2
          : FileText;
  return (
    <>
      <Icon size={15} />
      <span className="label" title={label} data-foreign={status === null || undefined}>
        {label}
      </span>
      {!visible && (
        <span title="Hidden from menus" className="twisty">
          <EyeOff size={13} />
        </span>
      )}
      {(publishAt ?? unpublishAt) && (
        <span title="Scheduled" className="twisty">
          <Clock size={13} />
        </span>
      )}
      {status === null ? (
        <Mark>{node.availableLocales.slice(0, 2).join(' ')}</Mark>
      ) : (
        <span
          className="dot"
          title={statusOf(node)}
          data-status={status}
          data-live={node.hasLiveVersion || undefined}
        />
      )}
    </>
  );
}
