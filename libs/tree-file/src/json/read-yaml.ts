import { Composer, LineCounter, Parser, isAlias, isMap, isScalar, isSeq } from 'yaml';
import type { CST, ParsedNode } from 'yaml';
import { escapeControls } from '#hierarchy';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import type { Table } from '../table/table.js';
import type { Text } from '../text/text.js';
import { type Member, Objects } from './objects.js';

/** The parser holds a document whole, at about a hundred times its size. */
const MAX_CHARACTERS = 5_000_000;
const MAX_REPEATED_VALUES = 200_000;
const MAX_REPEATED_CHARACTERS = 20_000_000;

/** Every value is text, as in a table: `007` and `1.10` stay as they are, and so does `no`. */
export async function readYaml(text: Text, reading: Reading): Promise<Table> {
  const values = new Values();
  const objects = new Objects(reading, (value) => values.lines.get(value as object));
  try {
    const documents = await parse(text, values.counter);
    for (const document of documents) {
      const value = values.of(document);
      if (Array.isArray(value)) for (const row of value) objects.addRow(row);
      else if (documents.length > 1 || !isMap(document)) objects.addRow(value);
      else {
        const lines = document.items.map(({ key }) => values.lineOf(key));
        objects.addDocument(values.members.get(value as object)!, lines);
      }
    }
  } catch (error) {
    if ((error as Error).name !== 'RangeError') throw error;
    throw refusal('file', 'Its YAML is nested too deep.');
  }
  return objects.toTable();
}

async function parse(text: Text, counter: LineCounter): Promise<ParsedNode[]> {
  const parser = new Parser(counter.addNewLine);
  const tokens: CST.Token[] = [];
  let size = 0;
  for await (const chunk of text.chunks()) {
    if ((size += chunk.length) > MAX_CHARACTERS)
      throw refusal('file', `YAML may hold ${MAX_CHARACTERS} characters. Use JSON Lines or CSV.`);
    for (const token of parser.parse(chunk.replace(/\r\n?/g, '\n'), true)) tokens.push(token);
  }
  tokens.push(...parser.parse(''));
  const composer = new Composer({ schema: 'failsafe', customTags: ['null'], uniqueKeys: false });
  return [...composer.compose(tokens)].flatMap(({ errors: [error], contents }) => {
    if (!error)
      return contents && !(isScalar(contents) && contents.value === null) ? [contents] : [];
    const message = `not valid YAML: ${escapeControls(error.message.slice(0, 200))}`;
    throw refusal(`line ${counter.linePos(error.pos[0]).line}`, message);
  });
}

/** Plain values with their lines. Aliases are weighed by what they would repeat. */
class Values {
  readonly counter = new LineCounter();
  readonly lines = new WeakMap<object, number>();
  readonly members = new WeakMap<object, Member[]>();
  private readonly anchors = new Map<string, { value: unknown; weight: number }>();
  private weight = 0;
  private repeated = 0;

  lineOf(node: ParsedNode | null): number {
    return this.counter.linePos(node?.range[0] ?? 0).line;
  }

  of(node: ParsedNode | null): unknown {
    if (node === null) return null;
    const where = (): string => `line ${this.lineOf(node)}`;
    if (isAlias(node)) {
      const anchor = this.anchors.get(node.source);
      if (!anchor) throw refusal(where(), 'an alias has no anchor before it');
      this.weight += anchor.weight;
      if ((this.repeated += anchor.weight) > MAX_REPEATED_VALUES)
        throw refusal(where(), 'its aliases repeat too much');
      return anchor.value;
    }
    const before = this.weight++;
    let value: unknown;
    if (isSeq(node)) value = node.items.map((item) => this.of(item));
    else if (isMap(node)) {
      const members = node.items.flatMap((pair): Member[] => {
        const [name, member] = [this.of(pair.key), this.of(pair.value)];
        if (typeof name !== 'string') throw refusal(where(), 'a key must be text');
        return (name === '<<' && this.members.get(member as object)) || [[name, member]];
      });
      this.members.set((value = Object.fromEntries(members)), members);
    } else {
      value = node.value;
      this.weight += (node.source.length * MAX_REPEATED_VALUES) / MAX_REPEATED_CHARACTERS;
    }
    if (typeof value === 'object' && value !== null) this.lines.set(value, this.lineOf(node));
    if (node.anchor) this.anchors.set(node.anchor, { value, weight: this.weight - before });
    return value;
  }
}
