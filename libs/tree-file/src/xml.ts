import { SaxesParser } from 'saxes';
import { escapeControls } from '#hierarchy';
import { refusal } from './problems.js';

export interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
  line: number;
  children: Element[];
}

const MAX_DEPTH = 64;
const MAX_ELEMENTS = 1_000_000;
/** XML forbids these, and WordPress writes them all the same. */
const CONTROLS = /[^\P{Cc}\t\n\r\x7f-\x9f]|[\ufffe\uffff]/gu;

export interface XmlReader {
  /** The part of a zip archive, for messages. */
  part?: string;
  /** Whether to collect an element, which lies in none that is collected. */
  wants(name: string, depth: number): boolean;
  take(element: Element): void;
}

/** Streams a document, and hands over the wanted elements whole. No entity can be declared. */
export async function readXml(chunks: AsyncIterable<string>, reader: XmlReader): Promise<void> {
  const parser = new SaxesParser();
  const refuse = (cause: string): never => {
    throw refusal(reader.part ? 'file' : `line ${parser.line}`, `${reader.part ?? 'it'} ${cause}`);
  };
  const open: Element[] = [];
  let [depth, held] = [0, 0];
  const onText = (text: string): void => {
    if (open.length > 0) open.at(-1)!.text += text;
  };
  parser.on('error', ({ message }) =>
    refuse(`is not valid XML: ${escapeControls(message.replace(/^\d+:\d+: /, '').slice(0, 200))}`),
  );
  parser.on('doctype', () =>
    refuse('has a document type, which could declare entities without end'),
  );
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) refuse(`nests over ${MAX_DEPTH} elements`);
    if (open.length === 0 && !reader.wants(name, depth)) return;
    if (++held > MAX_ELEMENTS) refuse(`has an element with over ${MAX_ELEMENTS} others in it`);
    const element = { name, attributes, text: '', line: parser.line, children: [] };
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => {
    depth--;
    const element = open.pop();
    if (!element || open.length > 0) return;
    held = 0;
    reader.take(element);
  });

  let hasBegun = false;
  for await (const chunk of chunks) {
    // A stray line before the declaration is a common fault of PHP's.
    const blanks: string = hasBegun ? '' : /^\s*/.exec(chunk)![0];
    hasBegun ||= blanks.length < chunk.length;
    parser.line += blanks.split('\n').length - 1;
    parser.write(chunk.slice(blanks.length).replace(CONTROLS, ''));
  }
  parser.close();
}
