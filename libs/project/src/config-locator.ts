import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { JsonObject } from '#contracts';
import { type ConfigPath, type Source, originOf } from '#schema';
import { CONFIG_FILE } from './config-file.js';

interface Token {
  /** Without its quotes. */
  text: string;
  line: number;
  /** How many brackets are open around it. */
  depth: number;
}

/** A comment, a string, a word or a single sign. */
const TOKENS = /\/\/.*|\/\*[^]*?\*\/|(['"`])(?:\\[^]|(?!\1)[^\\])*\1|[\p{L}\p{N}_$]+|\\?\S|\n/gu;

/**
 * Finds the line on which a part of the configuration is written, by following its path through
 * the text. Where a value is computed, it names the nearest thing around it that is not.
 */
export class ConfigLocator {
  private readonly files = new Map<string, Token[]>();

  constructor(
    private readonly folder: string,
    private readonly config: JsonObject,
  ) {}

  readonly locate = (path: ConfigPath): Source => {
    let file = join(this.folder, CONFIG_FILE);
    let scope = this.tokensOf(file);
    let line = 1;
    let value: unknown = this.config;
    for (const step of path) {
      const isItem = Array.isArray(value);
      value = (value as JsonObject | undefined)?.[step];
      const origin = originOf(value);
      if (origin) ({ file, line } = origin);
      const tokens = origin ? this.tokensOf(file).filter((token) => token.line >= line) : scope;
      const start = origin
        ? tokens.findIndex(({ text }) => text === '(')
        : isItem
          ? itemIn(scope, Number(step))
          : memberIn(scope, String(step));
      scope = expressionAt(tokens, start);
      line = scope[0]?.line ?? line;
    }
    return { file: relative(this.folder, file), line };
  };

  private tokensOf(file: string): Token[] {
    const tokens =
      this.files.get(file) ?? tokenize(existsSync(file) ? readFileSync(file, 'utf8') : '');
    this.files.set(file, tokens);
    return tokens;
  }
}

function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let [line, depth] = [1, 0];
  for (const [text, quote] of source.matchAll(TOKENS)) {
    if (/^[)\]}]$/.test(text)) depth -= 1;
    if (!/^(\n|\/[/*])/.test(text)) {
      tokens.push({ text: quote && /\w/.test(text) ? text.slice(1, -1) : text, line, depth });
    }
    if (/^[([{]$/.test(text)) depth += 1;
    line += text.split('\n').length - 1;
  }
  return tokens;
}

/** Of the places where a name is followed by a colon, the least nested. */
function memberIn(scope: Token[], name: string): number {
  let best = -1;
  scope.forEach(({ text, depth }, index) => {
    const isMember = index > 0 && text === name && scope[index + 1]?.text === ':';
    if (isMember && depth < (scope[best]?.depth ?? Infinity)) best = index;
  });
  return best;
}

function itemIn(scope: Token[], position: number): number {
  const opening = scope.find(({ text }) => text === '[');
  const starts = scope.flatMap((token, index) =>
    token === opening || (token.text === ',' && token.depth - 1 === opening?.depth)
      ? [index + 1]
      : [],
  );
  return starts[position] ?? -1;
}

function expressionAt(tokens: Token[], start: number): Token[] {
  const first = tokens[start];
  if (!first) return [];
  const rest = tokens.slice(start);
  const end = rest.findIndex(
    ({ text, depth }) => depth < first.depth || (depth === first.depth && /^[,;]$/.test(text)),
  );
  return end < 0 ? rest : rest.slice(0, end);
}
