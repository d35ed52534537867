import { stratify } from 'd3-hierarchy';
import { arrayToTree } from 'performant-array-to-tree';
import { buildForest, depthFirst, type Branching, type TreeNode } from '#hierarchy';
import type { Finding } from './finding.js';
import { median } from './measure.js';

interface Row {
  id: string;
  parentId: string | null;
}

/** The three libraries agree on this much of a node. */
interface Built {
  children?: readonly Built[];
}

const ROWS = 1_000_000;
const CHAIN = 100_000;
const ROUNDS = 3;

const ours = (rows: Row[]): TreeNode<Row>[] =>
  buildForest(rows, { id: (row) => row.id, parent: (row) => row.parentId });

const BUILDERS: Record<string, (rows: Row[]) => Built[]> = {
  coppice: ours,
  // Its defaults: without the optional check for orphans and cycles.
  'performant-array-to-tree': (rows) => arrayToTree(rows),
  'd3 stratify': (rows) => [stratify<Row>()(rows)],
};

export function benchHierarchy(): Promise<Finding[]> {
  return Promise.resolve([benchShuffledRows(), benchChain()]);
}

function benchShuffledRows(): Finding {
  const random = seededRandom(1);
  const rows = shuffledRows(ROWS, (index) => Math.floor(random() * index));
  const contenders = Object.entries(BUILDERS).map(([name, build]) => ({
    name,
    build,
    times: [] as number[],
  }));

  for (let round = 0; round < ROUNDS; round++) {
    // Each goes first once, so that none always inherits the same heap.
    for (let turn = 0; turn < contenders.length; turn++) {
      const { name, build, times } = contenders[(round + turn) % contenders.length]!;
      times.push(timeBuild(name, build, rows));
    }
  }

  const [own, ...rivals] = contenders.map(({ name, times }) => ({ name, ms: median(times) }));
  const comparisons = rivals.map(
    ({ name, ms }) => `${(ms / own!.ms).toFixed(1)}× faster than ${name} (${ms.toFixed(0)} ms)`,
  );
  return {
    work: '1,000,000 shuffled rows to a tree',
    measured: `${own!.ms.toFixed(0)} ms: ${comparisons.join(', ')}`,
    target: 'faster than both, with all checks on',
    met: rivals.every(({ ms }) => own!.ms < ms),
  };
}

function timeBuild(name: string, build: (rows: Row[]) => Built[], rows: Row[]): number {
  globalThis.gc?.();
  const start = performance.now();
  const roots = build(rows);
  const ms = performance.now() - start;
  const size = sizeOf(roots);
  if (size !== rows.length) throw new Error(`${name} built ${size} of ${rows.length} nodes.`);
  return ms;
}

function benchChain(): Finding {
  const rows = shuffledRows(CHAIN, (index) => index - 1);
  const start = performance.now();
  const depth = depthOf(ours(rows));
  return {
    work: 'A chain 100,000 deep',
    measured: `built and walked to depth ${depth.toLocaleString('en')} in ${(performance.now() - start).toFixed(0)} ms`,
    target: 'works',
    met: depth === CHAIN,
  };
}

/** One top row, because `stratify` takes no more. */
function shuffledRows(count: number, parentOf: (index: number) => number): Row[] {
  const random = seededRandom(2);
  const rows = Array.from({ length: count }, (_, index) => ({
    id: `node-${index}`,
    parentId: index === 0 ? null : `node-${parentOf(index)}`,
  }));
  for (let index = count - 1; index > 0; index--) {
    const other = Math.floor(random() * (index + 1));
    [rows[index], rows[other]] = [rows[other]!, rows[index]!];
  }
  // Through JSON, so that the rows lie in memory as if they had come from a file or a database.
  return JSON.parse(JSON.stringify(rows)) as Row[];
}

function seededRandom(seed: number): () => number {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

function sizeOf(roots: readonly Built[]): number {
  let size = 0;
  for (let level = roots; level.length > 0; level = level.flatMap((node) => node.children ?? [])) {
    size += level.length;
  }
  return size;
}

function depthOf<T extends Branching<T>>(roots: readonly T[]): number {
  let deepest = 0;
  for (const { depth } of depthFirst(roots)) deepest = Math.max(deepest, depth);
  return deepest;
}
