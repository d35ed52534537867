import type { JobAnswer } from '#contracts';
import { escapeControls, quote } from '#hierarchy';

const LISTED = 50;

export function printReport(
  { progress, report, details }: JobAnswer,
  { dryRun, publish }: { dryRun?: boolean; publish: boolean },
): void {
  const { detected = [], changes = [], leftOut = [] } = details ?? {};
  const outcomes = Object.entries(report).filter(([, count]) => count > 0);
  const counts = outcomes.map(([what, n]) => `${n} ${what}`).join(', ');
  const unlisted = progress.done - (report.unchanged ?? 0) - Math.min(changes.length, LISTED);
  const lines = [
    ...detected,
    ...changes
      .slice(0, LISTED)
      .map(({ where, title, outcome }) => `  ${where}: ${quote(title)} would be ${outcome}`),
    dryRun && unlisted > 0 && `  and ${unlisted} more`,
    dryRun
      ? `Dry run of ${progress.done} rows: ${counts}. Nothing was changed.`
      : `Imported ${progress.done} rows: ${counts}.`,
    report.skipped && 'Skipped: what editors have deleted, withdrawn or drafted.',
    !publish &&
      !dryRun &&
      (report.moved || report.updated) &&
      'Moves, visibility and attributes apply at once.',
    leftOut.length > 0 && 'Left out:',
    ...leftOut.map(({ count, what, why }) => `  ${count} ${what}: ${why}`),
  ];
  for (const line of lines) if (line) console.log(escapeControls(line));
}
