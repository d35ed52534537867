import iconv from 'iconv-lite';
import { quote } from '#hierarchy';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import { type Source, slicesOf } from '../source.js';
import { Text } from './text.js';

const ADVICE = 'Name its encoding with --encoding, or save it as UTF-8.';
const SAMPLE_BYTES = 200_000;

const MARKS: [string, string][] = [
  ['efbbbf', 'UTF-8'],
  ['fffe0000', 'UTF-32LE'],
  ['0000feff', 'UTF-32BE'],
  ['fffe', 'UTF-16LE'],
  ['feff', 'UTF-16BE'],
];

/** Finds the encoding, and makes sure that every byte fits it. */
export async function openText(source: Source, head: Buffer, reading: Reading): Promise<Text> {
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(head.toString('latin1', 0, 200))?.[1];
  const named = reading.options.encoding ?? markedEncoding(head) ?? declared;
  if (named !== undefined && !isEncoding(named))
    throw refusal('file', `${quote(named)} is not an encoding that is known. ${ADVICE}`);

  const isUtf8 = /^(utf-?8)?$/i.test(named ?? '') && (await isValidUtf8(source));
  const encoding = isUtf8 ? 'UTF-8' : (named ?? (await legacyEncoding(source)));
  const text = new Text(source, encoding);
  // In valid UTF-8 a replacement character is one that the file really holds.
  await text.refuse(isUtf8 ? /\0/ : /[\0\ufffd\p{Cs}]/u, (match) =>
    match === '\0'
      ? 'a NUL character, which no text has. Is it a binary file?'
      : `bytes that are not valid ${encoding}. ${ADVICE}`,
  );
  return text;
}

/** iconv also knows ways to write bytes as text. */
function isEncoding(name: string): boolean {
  return !/hex|base64|^_/i.test(name) && iconv.encodingExists(name);
}

/** Without a mark, UTF-16 shows by the zero in each of its delimiters and line ends. */
function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const zeros = [0, 0];
  for (const [at, byte] of head.entries()) if (byte === 0) zeros[at % 2]!++;
  const [even = 0, odd = 0] = zeros;
  if (Math.max(even, odd) < Math.max(3, head.length / 40, 3 * Math.min(even, odd)))
    return undefined;
  return odd > even ? 'UTF-16LE' : 'UTF-16BE';
}

async function isValidUtf8(source: Source): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const slice of slicesOf(source)) decoder.decode(slice, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (error instanceof TypeError || (error as Error).name === 'TypeError') return false;
    throw error;
  }
}

/** Damaged UTF-8 must be refused at its line, and not be read as something else. */
async function legacyEncoding(source: Source): Promise<string> {
  const telling: string[] = [];
  let size = 0;
  for await (const lines of new Text(source, 'latin1').lines()) {
    for (const [, line] of lines) {
      if (size > SAMPLE_BYTES || !/[\x80-\xff]/.test(line)) continue;
      size += line.length;
      telling.push(line.slice(0, SAMPLE_BYTES));
    }
  }
  const sample = Buffer.from(telling.join('\n'), 'latin1');
  const beyondAscii = sample.toString().match(/\P{ASCII}/gu) ?? [];
  const broken = beyondAscii.filter((character) => character === '\ufffd').length;
  if (broken * 2 <= beyondAscii.length) return 'UTF-8';
  return (await import('./code-pages.js')).guessCodePage(sample) ?? 'UTF-8';
}
