import type { ReadOptions } from '#contracts';
import { detectDialect } from '../csv/dialect.js';
import { COMMENT, hasIdsBeforePaths } from './read-lines.js';

export type TextFormat =
  Exclude<NonNullable<ReadOptions['fileFormat']>, 'xlsx'> | 'wordpress' | 'export';

const YAML_KEY = /^\s*(?:- +)*(?:"[^"]*"|'[^']*'|[^\s,;|"'][^\t]{0,200}?):(?:\s|$)/;

/** By the content alone, since an upload has no name. */
export function detectFormat(sample: string, options: ReadOptions): TextFormat {
  const start = sample.trimStart();
  if (/^\{\s*"kind"\s*:\s*"coppice-export"/.test(start)) return 'export';
  if (options.fileFormat && options.fileFormat !== 'xlsx') return options.fileFormat;
  if (/^<(\?xml|!|rss\b|html\b)/i.test(start)) return 'wordpress';

  const lines = start
    .split(/\r\n?|\n/, 500)
    .filter((line) => line.trim() !== '' && !COMMENT.test(line));
  if (/^\{\s*("|\}|$)|^\[\s*([[{"\]]|$)/.test(start))
    return lines.length > 1 && isJson(lines[0]!) ? 'jsonl' : 'json';

  const { evidence } = detectDialect(sample, options);
  if (evidence === 'declared' || evidence === 'header') return 'csv';
  if (hasIdsBeforePaths(lines)) return 'text';
  if (isYaml(lines)) return 'yaml';
  return evidence === 'columns' && !areTitles(lines) ? 'csv' : 'text';
}

/** Titles may all have a comma, and yet each line is one path or one entry of an outline. */
function areTitles(lines: string[]): boolean {
  const all = new Set(lines.map((line) => line.trim()));
  const above = [...all].flatMap((line) =>
    line.includes(' > ') ? [line.slice(0, line.lastIndexOf(' > '))] : [],
  );
  const isOutline =
    lines.some((line) => /^ +[^\s\d]/.test(line)) && lines.some((line) => /^\S/.test(line));
  return isOutline || above.filter((path) => all.has(path)).length > above.length / 2;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** An outline may have a colon here and there, and YAML has one wherever a line has children. */
function isYaml(lines: string[]): boolean {
  const [first = ''] = lines;
  if (/^(---(\s|$)|%YAML)/.test(first)) return true;
  const keyed = lines.filter((line) => YAML_KEY.test(line));
  if (keyed.some((line) => /^\s*(- +)?"?(id|title|name)"?:\s/i.test(line)) && YAML_KEY.test(first))
    return true;
  const indent = (line = ''): number => line.search(/\S|$/);
  return (
    keyed.length > 0 &&
    lines.every(
      (line, at) =>
        YAML_KEY.test(line) || (/^\s*- /.test(line) && indent(lines[at + 1]) <= indent(line)),
    )
  );
}
