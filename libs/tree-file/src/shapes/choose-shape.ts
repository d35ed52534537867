import type { FileShape, ReadOptions } from '#contracts';
import { buildForest } from '#hierarchy';
import { type Columns, isUsualName, listColumns } from '../columns.js';
import { Problems, refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import type { Table } from '../table/table.js';
import { dotted } from './dotted.js';
import { levels } from './levels.js';
import { nestedSets } from './nested-sets.js';
import { flat, indented, nested } from './outlines.js';
import { parents } from './parents.js';
import { paths } from './paths.js';
import {
  type Looking,
  type Shape,
  type Shaped,
  TOP_MARKERS,
  idAndTitle,
  shareOf,
} from './shape.js';

/** Each with the flag that names its columns. */
const SHAPES: Record<FileShape, [Shape, string]> = {
  parent: [parents, '--parent-column'],
  pairs: [parents, '--parent-column'],
  path: [paths, '--path-column'],
  levels: [levels, '--level-columns'],
  dotted: [dotted, '--id-column'],
  indented: [indented, '--depth-column'],
  nested: [nested, '--children-key'],
  'nested-sets': [nestedSets, '--left-column and --right-column'],
  flat: [flat, '--id-column'],
};

/**
 * Flags come first, then names, then values. Readings with equally good reasons must give the same
 * tree, or the user has to choose.
 */
export async function chooseShape(
  table: Table,
  columns: Columns,
  reading: Reading,
): Promise<Shaped> {
  const { options } = reading;
  const asked = options.shape ?? shapeOfFlags(options, table);
  const looking: Looking = { table, columns, options, isAsked: asked !== undefined };
  const byName = async (...shapes: Shape[]): Promise<Shaped[]> => {
    const found: Shaped[] = [];
    for (const shape of shapes) found.push(...(await shape.byName(looking)));
    return found;
  };
  const byValues = async (...shapes: Shape[]): Promise<Shaped[]> => {
    const candidates = columns.candidates();
    await table.load(candidates);
    await idAndTitle(looking);
    return shapes.flatMap((shape) => shape.byValues(looking, candidates));
  };

  const tiers = asked
    ? [() => byName(SHAPES[asked][0]), () => byValues(SHAPES[asked][0])]
    : [
        () => byName(nested),
        () => byName(parents),
        () => byName(nestedSets, paths, levels),
        () => byValues(parents, paths, dotted),
        () => byName(indented),
        () => byValues(levels),
        () => byName(flat),
      ];
  for (const tier of tiers) {
    const found = await tier();
    if (found.length > 0) return withTitle(theOne(found, table), looking);
  }
  if (asked) throw columns.refusal(`no column fits the shape "${asked}"`, SHAPES[asked][1]);
  throw refusal(
    table.parts.where,
    'no hierarchy was found. Name its column with --parent-column, --path-column or ' +
      `--level-columns, or add --shape flat for a plain list. The columns are: ${listColumns(table.names)}.`,
  );
}

function shapeOfFlags(options: ReadOptions, table: Table): FileShape | undefined {
  if (options.parentColumn) return table.parts.insides.size > 0 ? 'nested' : 'parent';
  if (options.pathColumn ?? options.pathSeparator) return 'path';
  if (options.levelColumns) return 'levels';
  if (options.depthColumn) return 'indented';
  return (options.leftColumn ?? options.rightColumn) ? 'nested-sets' : undefined;
}

function theOne(found: Shaped[], table: Table): Shaped {
  if (found.length === 1) return found[0]!;
  const all = found.slice(0, 6).map((shaped) => ({ shaped, tree: fingerprintOf(shaped) }));
  const sound = all.filter(({ tree }) => tree !== null);
  const [first = all[0]!, ...others] = sound;
  const rival = others.find(({ tree }) => tree !== first.tree);
  if (!rival) return first.shaped;
  const [one, other] = [first, rival].map(({ shaped }) => `${shaped.how} (${shaped.flags})`);
  throw refusal(
    table.parts.where,
    `the hierarchy could be read from ${one}, or from ${other}. Add the flag of the right one.`,
  );
}

/** Each row's parent row. Null if the reading gives no tree. */
function fingerprintOf(shaped: Shaped): string | null {
  const problems = new Problems();
  const links = shaped.link(problems);
  try {
    problems.throwIfAny();
    const by = { id: ({ id }: (typeof links)[0]) => id, topMarkers: TOP_MARKERS };
    buildForest(links, { ...by, parent: ({ parentId }) => parentId });
  } catch {
    return null;
  }
  const rowOf = new Map(links.map(({ id, at }) => [id, at ?? id]));
  const own = links.filter(({ at }) => at !== null).sort((a, b) => a.at! - b.at!);
  return own.map(({ id, parentId }) => (parentId === id ? '' : rowOf.get(parentId ?? ''))).join();
}

/** Where no name is a usual one, the first column of words that is left holds the titles. */
async function withTitle(shaped: Shaped, { table, columns }: Looking): Promise<Shaped> {
  const used = [shaped.idColumn, ...shaped.columns];
  const hasUsualNames = shaped.shape === 'parent' && used.every((name) => isUsualName(name ?? ''));
  const left = columns
    .candidates()
    .filter((name) => !used.includes(name) && columns.hasNoRole(name));
  if (shaped.titleColumn !== null || shaped.idColumn === null || shaped.shape === 'path')
    return shaped;
  if (shaped.shape === 'levels' || (hasUsualNames && left.length > 1)) return shaped;
  await table.load(left);
  const isWordy = (name: string): boolean => {
    const values = table.column(name);
    const isVaried = new Set(values).size > values.length / 2 && !values.includes('');
    return isVaried && shareOf(values, (value) => /\p{L}/u.test(value)) > 0.5;
  };
  return { ...shaped, titleColumn: left.find(isWordy) ?? null };
}
