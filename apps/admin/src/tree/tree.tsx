import { useVirtualizer } from '@tanstack/react-virtual';
import {
  type DragEvent,
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useRef,
  useState,
} from 'react';
import type { NodeRow, Scope } from '../api/trees.js';
import { allows } from '../session/rights.js';
import { Failure } from '../ui/states.js';
import { type Place, moveNodes, trashNodes } from './branch-actions.js';
import { type Run, rowAt } from './runs.js';
import { type Drop, ROW_HEIGHT, TreeRow } from './tree-row.js';
import { useOutline } from './use-outline.js';

interface TreeProps {
  scope: Scope;
  currentId: string | undefined;
  selected: NodeRow[];
  onSelect: (nodes: NodeRow[]) => void;
  onOpen: (node: NodeRow) => void;
}

export function Tree({ scope, currentId, selected, onSelect, onOpen }: TreeProps): ReactNode {
  const { runs, size, error, expanded, setExpanded, want } = useOutline(scope, currentId);
  const scroller = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: size,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });
  const rows = virtual.getVirtualItems().flatMap(({ index }) => rowAt(runs, index) ?? []);
  useEffect(() => want(rows));

  // The focus follows its node through moves, and is a number while that is not loaded.
  const [focus, setFocus] = useState<{ id?: string; row: number }>({ row: 0 });
  const runOf = (id: string | null | undefined): Run | undefined =>
    runs.find(({ node }) => node && node.id === id);
  const focused = runOf(focus.id) ?? rowAt(runs, Math.min(focus.row, size - 1));
  const goTo = (row: number): void => {
    const run = rowAt(runs, Math.max(0, Math.min(size - 1, row)));
    setFocus({ id: run?.node?.id, row: run?.start ?? 0 });
    virtual.scrollToIndex(run?.start ?? 0);
  };
  const shownId = runOf(currentId) && currentId;
  const revealed = useRef<string>(undefined);
  const reveal = useEffectEvent(() => {
    if (!shownId || revealed.current === shownId) return;
    revealed.current = shownId;
    goTo(runOf(shownId)?.start ?? 0);
  });
  useEffect(() => reveal(), [shownId]);

  const isSelected = ({ id }: NodeRow): boolean =>
    selected.length > 0 ? selected.some((each) => each.id === id) : id === currentId;
  const chosen = (): NodeRow[] =>
    runs.flatMap(({ node }) => (node && isSelected(node) ? [node] : []));
  const toggle = (node: NodeRow): void =>
    onSelect(
      isSelected(node)
        ? chosen().filter(({ id }) => id !== node.id)
        : [...(selected.length > 0 ? selected : chosen()), node],
    );
  const selectTo = (row: number, from = focused?.start ?? row): void => {
    const between = runs.filter(
      ({ start }) => start >= Math.min(from, row) && start <= Math.max(from, row),
    );
    onSelect([
      ...new Map(
        [...selected, ...between.flatMap(({ node }) => node ?? [])].map((node) => [node.id, node]),
      ).values(),
    ]);
  };
  /** An action on a node of the selection takes all of that. */
  const withSelection = (node: NodeRow): NodeRow[] => (isSelected(node) ? chosen() : [node]);
  const move = (nodes: NodeRow[], place: Place): void => {
    if (place.parentId) setExpanded(place.parentId, true);
    void moveNodes(scope, nodes, place);
  };

  function click({ shiftKey, ctrlKey, metaKey }: MouseEvent, { node, start }: Run): void {
    if (!node) return;
    if (shiftKey) selectTo(start);
    else if (ctrlKey || metaKey) toggle(node);
    else onOpen(node);
    goTo(start);
  }

  function press(event: KeyboardEvent): void {
    if (!focused) return;
    const { node, start, index, parentId } = focused;
    const sibling = (offset: number): string | undefined =>
      runs.find((run) => run.parentId === parentId && run.index === index + offset)?.node?.id;
    const moveTo = (place: Place): unknown => {
      setFocus({ id: node?.id, row: start });
      return (
        node && parentId && Object.values(place)[0] && allows(node, 'edit') && move([node], place)
      );
    };
    const step = (offset: number): void => {
      if (event.shiftKey) selectTo(start + offset);
      goTo(start + offset);
    };
    const isOpen = node && node.childrenCount > 0 && expanded.has(node.id);
    const keys: Record<string, () => unknown> = event.altKey
      ? {
          ArrowUp: () => moveTo({ before: sibling(-1) }),
          ArrowDown: () => moveTo({ after: sibling(1) }),
          ArrowRight: () => moveTo({ parentId: sibling(-1) }),
          ArrowLeft: () => runOf(parentId)?.parentId && moveTo({ after: parentId ?? undefined }),
        }
      : {
          ArrowUp: () => step(-1),
          ArrowDown: () => step(1),
          PageUp: () => goTo(start - 15),
          PageDown: () => goTo(start + 15),
          Home: () => goTo(0),
          End: () => goTo(size),
          ArrowRight: () => node && (isOpen ? goTo(start + 1) : setExpanded(node.id, true)),
          ArrowLeft: () =>
            isOpen ? setExpanded(node.id, false) : goTo(runOf(parentId)?.start ?? start),
          Enter: () => node && onOpen(node),
          ' ': () => node && toggle(node),
          Escape: () => onSelect([]),
          Delete: () =>
            node?.parentId &&
            allows(node, 'delete') &&
            trashNodes(scope, withSelection(node)).then(() => onSelect([])),
        };
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]!();
  }

  const [dragged, setDragged] = useState<NodeRow[]>([]);
  const [over, setOver] = useState<{ id: string; drop: Drop }>();
  function dropAt({ clientY, currentTarget }: DragEvent, node: NodeRow): Drop | undefined {
    if (
      dragged.length === 0 ||
      dragged.some(({ id }) => id === node.id || node.ancestorIds.includes(id))
    )
      return undefined;
    const share = (clientY - currentTarget.getBoundingClientRect().top) / ROW_HEIGHT;
    if (node.parentId === null) return 'inside';
    return share < 0.25
      ? 'before'
      : share > 0.75 && !(expanded.has(node.id) && node.childrenCount > 0)
        ? 'after'
        : 'inside';
  }
  const dragging = (node: NodeRow): object => ({
    draggable: node.parentId !== null && allows(node, 'edit'),
    onDragStart(event: DragEvent) {
      event.dataTransfer.setData('text/plain', node.label);
      setDragged(withSelection(node));
    },
    onDragEnd: () => (setDragged([]), setOver(undefined)),
    onDragOver(event: DragEvent) {
      const drop = dropAt(event, node);
      if (drop) event.preventDefault();
      if (over?.id !== node.id || over.drop !== drop) setOver(drop && { id: node.id, drop });
    },
    onDrop(event: DragEvent) {
      const drop = dropAt(event, node);
      event.preventDefault();
      if (drop) move(dragged, { [drop === 'inside' ? 'parentId' : drop]: node.id });
    },
  });

  return (
    <>
      {error && runs.some(({ node }) => !node) && (
        <div>
          <Failure error={error} />
        </div>
      )}
      <div
        ref={scroller}
        className="tree"
        role="tree"
        tabIndex={0}
        aria-label={scope.tree.name}
        aria-multiselectable
        aria-describedby="tree-keys"
        onKeyDown={press}
        aria-activedescendant={
          rows.some(({ start }) => start === focused?.start) ? `row-${focused?.start}` : undefined
        }
      >
        <div style={{ position: 'relative', height: virtual.getTotalSize() }}>
          {rows.map((run) => {
            const { node, start } = run;
            const isExpanded = expanded.has(node?.id ?? '');
            return (
              <TreeRow
                key={node?.id ?? start}
                {...{ run, isExpanded }}
                {...(node && dragging(node))}
                isSelected={node !== undefined && isSelected(node)}
                isFocused={start === focused?.start}
                drop={node && over?.id === node.id ? over.drop : undefined}
                onTwist={() => node && setExpanded(node.id, !isExpanded)}
                onClick={(event) => click(event, run)}
              />
            );
          })}
        </div>
      </div>
    </>
  );
}
