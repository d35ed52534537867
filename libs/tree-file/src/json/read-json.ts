import { escapeControls } from '#hierarchy';
import { lineAt } from '../lines.js';
import { refusal, type Problems } from '../problems.js';
import type { FlatFile, ReadOptions } from '../tree-file.js';
import { childrenKey, isObject, readObjects } from './read-objects.js';
import { readPairs } from './read-pairs.js';

export async function readJson(
  text: string,
  options: ReadOptions,
  problems: Problems,
): Promise<FlatFile> {
  const value = parseJson(text);
  if (Array.isArray(value)) return readObjects(value, options, problems);
  if (isObject(value)) {
    const key = childrenKey(value);
    if (key !== undefined && Array.isArray(value[key]))
      return readObjects([value], options, problems);
    if (Object.values(value).every((parent) => parent === null || typeof parent !== 'object')) {
      return readPairs(text, problems);
    }
  }
  throw refusal(
    'file',
    'JSON must be an array of rows, nested objects with "children", or an object of child-to-parent pairs.',
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    // The engine gives a position for some errors, and an excerpt for the others.
    const position = / at position (\d+)/.exec(message);
    const where = position ? lineAt(text, Number(position[1])) : 'file';
    throw refusal(where, `not valid JSON: ${escapeControls(message.slice(0, position?.index))}`);
  }
}
