import fc from 'fast-check';
import {
  buildForest,
  depthFirst,
  fromPairs,
  HierarchyError,
  type Pair,
  type TreeNode,
} from '../index.js';

const shape = (nodes: TreeNode<unknown>[]): string =>
  nodes.map(({ id, children }) => (children.length ? `${id}(${shape(children)})` : id)).join(' ');

function refusalOf(pairs: Pair[]): HierarchyError {
  try {
    fromPairs(pairs);
  } catch (error) {
    if (error instanceof HierarchyError) return error;
  }
  throw new Error('Expected a HierarchyError.');
}

describe('building a forest', () => {
  it('takes rows in any order and keeps that order among siblings', () => {
    const rows = [{ id: 4, up: 2 }, { id: 3, up: 1 }, { id: 9 }, { id: 2, up: '1' }, { id: 1 }];

    const roots = buildForest(rows, { id: (row) => row.id, parent: (row) => row.up });

    expect(shape(roots)).toBe('9 1(3 2(4))');
    expect(roots[1]!.row).toBe(rows[4]);
    expect(roots[1]!.parent).toBeNull();
    expect(roots[1]!.children[0]!.parent).toBe(roots[1]);
  });

  it('makes a row that is its own parent a top row', () => {
    expect(shape(fromPairs(Object.entries({ b: 'a', a: 'a' })))).toBe('a(b)');
  });

  it('treats the names of object properties as ordinary ids', () => {
    const pairs = new Map([
      ['constructor', '__proto__'],
      ['__proto__', null],
    ]);
    expect(shape(fromPairs(pairs))).toBe('__proto__(constructor)');
    expect(refusalOf([['a', 'toString']]).problems[0]!.kind).toBe('orphan');
  });

  it('reads a top marker as an id if a row has it', () => {
    expect(shape(fromPairs([[1, 0]], { topMarkers: [0] }))).toBe('1');
    expect(
      shape(
        fromPairs(
          [
            [1, 0],
            [0, null],
          ],
          { topMarkers: [0] },
        ),
      ),
    ).toBe('0(1)');
  });

  it('names every problem in row order, but not the rows below one', () => {
    const error = refusalOf([
      ['below', 'y'],
      ['x', 'y'],
      ['y', 'x'],
      ['lost', 'gone'],
      ['a', 'lost'],
      ['a', null],
    ]);

    expect(error.problems).toEqual([
      { kind: 'cycle', id: 'x', index: 1, ids: ['x', 'y'] },
      { kind: 'orphan', id: 'lost', index: 3, parentId: 'gone' },
      { kind: 'duplicate', id: 'a', index: 5, firstIndex: 4 },
    ]);
    expect(error.message).toContain('cycle of parents: "x" → "y" → "x"');
  });

  it('describes a cycle of 100,000 rows briefly', () => {
    const error = refusalOf(Array.from({ length: 100_000 }, (_, at) => [at, (at + 1) % 100_000]));
    expect(error.message).toContain('"9" → (99990 more) → "0"');
  });

  it('agrees with a naive model on any parents', () => {
    const anyParents = fc.array(fc.option(fc.nat(8), { freq: 3 }), { maxLength: 9 });
    fc.assert(
      fc.property(anyParents, (parents) => {
        const pairs = parents.map((parent, id): Pair => [id, parent]);
        const up = (id: number) => (parents[id] === id ? null : parents[id]);
        const reachesTop = (id: number, steps = 0): boolean =>
          id < parents.length && steps < 10 && (up(id) === null || reachesTop(up(id)!, steps + 1));
        const ids = [...parents.keys()];
        if (!ids.every((id) => reachesTop(id))) {
          for (const { index } of refusalOf(pairs).problems) expect(reachesTop(index)).toBe(false);
          return;
        }

        const roots = fromPairs(pairs);
        const below = (parent: number | null) => ids.filter((id) => up(id) === parent).map(String);
        expect(roots.map((node) => node.id)).toEqual(below(null));
        for (const { node } of depthFirst(roots)) {
          expect(node.children.map((child) => child.id)).toEqual(below(Number(node.id)));
        }
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
