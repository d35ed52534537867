import { constants } from 'node:buffer';
import { lineAt } from './lines.js';
import { refusal } from './problems.js';

const ADVICE = 'Save the file as UTF-8 (in a spreadsheet: "CSV UTF-8").';

/** Decodes UTF-8, or UTF-16 with a byte-order mark. A legacy code page could only be guessed. */
export function decode(bytes: Uint8Array): string {
  if (bytes.length > constants.MAX_STRING_LENGTH) throw refusal('file', 'It is too large to read.');
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw refusal('file', `It is a workbook or a zip archive, not text. ${ADVICE}`);
  }

  const encoding = encodingOf(bytes);
  const text = tryDecode(bytes, encoding, { stream: false });
  if (text === null) {
    const start = validStart(bytes, encoding);
    throw refusal(lineAt(start, start.length), `bytes that are not valid ${encoding}. ${ADVICE}`);
  }

  const nul = text.indexOf('\0');
  if (nul >= 0) {
    const cause = 'the file is binary, UTF-32, or UTF-16 without a byte-order mark';
    throw refusal(lineAt(text, nul), `a NUL character: ${cause}. ${ADVICE}`);
  }
  return text;
}

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'UTF-16LE';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'UTF-16BE';
  return 'UTF-8';
}

function tryDecode(bytes: Uint8Array, encoding: string, mode: { stream: boolean }): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, mode);
  } catch {
    return null;
  }
}

/** The decoder does not say where it failed, so bisect. `stream` forgives a cut character. */
function validStart(bytes: Uint8Array, encoding: string): string {
  let text = '';
  let valid = 0;
  let invalid = bytes.length + 1;
  while (invalid - valid > 1) {
    const middle = Math.floor((valid + invalid) / 2);
    const start = tryDecode(bytes.subarray(0, middle), encoding, { stream: true });
    if (start === null) invalid = middle;
    else [valid, text] = [middle, start];
  }
  return text;
}
