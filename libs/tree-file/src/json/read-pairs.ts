import type { Role } from '../columns.js';
import { forEachInSlices } from '../in-slices.js';
import type { Problems } from '../problems.js';
import { readRow } from '../read-row.js';
import type { FlatFile, FlatRow } from '../tree-file.js';

const NAMES = ['id', 'parent'] as const;
const ROLES = new Map<string, Role>(NAMES.map((name) => [name, name]));

/** Reads `{"child": "parent"}`. The text must be valid JSON. */
export async function readPairs(text: string, problems: Problems): Promise<FlatFile> {
  const rows: FlatRow[] = [];
  let number = 0;
  await forEachInSlices(pairsIn(text), (values) => {
    const row = readRow({ where: `row ${++number}`, names: NAMES, values }, ROLES, problems);
    if (row) rows.push(row);
  });
  return {
    rows,
    detected: { format: 'json pairs', idColumn: null, parentColumn: null, titleColumn: null },
  };
}

/** From the text, because a parsed object has sorted its numeric keys and lost repeated ones. */
function* pairsIn(text: string): Iterable<[unknown, unknown]> {
  let start = text.indexOf('{') + 1;
  let key: unknown;
  let depth = 0;
  let inString = false;

  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (inString) {
      if (character === '\\') at++;
      else if (character === '"') inString = false;
    } else if (character === '"') {
      inString = true;
    } else if (character === '{' || character === '[') {
      depth++;
    } else if (depth > 0) {
      if (character === '}' || character === ']') depth--;
    } else if (character === ':') {
      key = JSON.parse(text.slice(start, at));
      start = at + 1;
    } else if ((character === ',' || character === '}') && key !== undefined) {
      yield [key, JSON.parse(text.slice(start, at))];
      start = at + 1;
    }
  }
}
