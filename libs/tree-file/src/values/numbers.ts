export type DecimalMark = 'point' | 'comma';

const pattern = (decimal: string, group: string): RegExp =>
  new RegExp(
    `^[-+]?(\\d+|[1-9]\\d{0,2}(${group}\\d{2,3})*${group}\\d{3}|(?=${decimal}\\d))(${decimal}\\d+)?(e[-+]?\\d+)?$`,
    'i',
  );

const PATTERNS = { point: pattern('\\.', "[,'’\\s]"), comma: pattern(',', "[.'’\\s]") };

/** Undefined if the text is no number with that decimal mark. */
export function numberOf(text: string, mark: DecimalMark): number | undefined {
  const bare = text
    .replace(/^\p{Sc}|\p{Sc}$/u, '')
    .replace('−', '-')
    .trim();
  if (bare.length > 60 || !PATTERNS[mark].test(bare)) return undefined;
  const ungrouped = bare.replace(mark === 'point' ? /[,'’\s]/g : /[.'’\s]/g, '');
  return Number(ungrouped.replace(',', '.'));
}
