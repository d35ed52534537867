const YES = /^(true|t|yes|y|x|1|wahr|ja|vrai|oui|verdadero|sí|si|vero|sim|waar|tak)$/i;
const NO = /^(false|f|no|n|0|falsch|nein|faux|non|falso|não|nee|onwaar|nie)$/i;

/** As spreadsheets of several languages write it. */
export function booleanOf(text: string): boolean | undefined {
  const word = text.trim();
  return YES.test(word) ? true : NO.test(word) ? false : undefined;
}
