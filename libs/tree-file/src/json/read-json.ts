import { JSONParser } from '@streamparser/json';
import { escapeControls } from '#hierarchy';
import { TreeFileError, refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import type { Table } from '../table/table.js';
import type { Text } from '../text/text.js';
import { type Member, Objects } from './objects.js';

/** The elements of a list are taken one by one. An object's members keep their order and repeats. */
export async function readJson(text: Text, reading: Reading): Promise<Table> {
  const objects = new Objects(reading);
  const members: Member[] = [];
  const parser = new JSONParser({ paths: ['$.*'], keepStack: false });
  parser.onValue = ({ key, value }) => {
    if (typeof key === 'number') objects.addRow(value);
    else reading.requireRows(members.push([key ?? '', value]));
  };
  let line = 1;
  try {
    for await (const chunk of text.chunks()) {
      // By the line, since the parser does not tell where it has failed.
      for (const part of chunk.split(/(?<=\n|\r(?!\n))/)) {
        if (!parser.isEnded || part.trim() !== '') parser.write(part);
        if (/[\r\n]/.test(part.slice(-1))) line++;
      }
    }
    if (!parser.isEnded) throw refusal(`line ${line}`, 'not valid JSON: it ends too early');
  } catch (error) {
    if (error instanceof TreeFileError) throw error;
    const cause = (error as Error).message.replace(/ (at position|in state) .*/s, '');
    throw refusal(`line ${line}`, `not valid JSON: ${escapeControls(cause.slice(0, 200))}`);
  }
  if (members.length > 0) objects.addDocument(members);
  return objects.toTable();
}

export async function readJsonLines(text: Text, reading: Reading): Promise<Table> {
  const objects = new Objects(reading);
  await forEachJsonLine(text, reading, (value, line) => objects.addRow(value, line));
  return objects.toTable();
}

export async function forEachJsonLine(
  text: Text,
  { problems }: Reading,
  visit: (value: unknown, line: number) => void,
): Promise<void> {
  for await (const lines of text.lines()) {
    for (const [number, line] of lines) {
      if (line.trim() === '') continue;
      let value: unknown;
      try {
        value = JSON.parse(line);
      } catch (error) {
        problems.add(
          `line ${number}`,
          `not valid JSON: ${escapeControls((error as Error).message)}`,
        );
        continue;
      }
      visit(value, number);
    }
  }
}
