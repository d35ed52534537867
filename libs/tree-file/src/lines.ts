export function countLineBreaks(text: string): number {
  const lineBreak = /\r\n?|\n/g;
  let count = 0;
  while (lineBreak.test(text)) count++;
  return count;
}

/** The `where` of the character at `offset`. */
export function lineAt(text: string, offset: number): string {
  return `line ${countLineBreaks(text.slice(0, offset)) + 1}`;
}
