import { escapeControls } from '#hierarchy';
import type { ProjectReport } from '#project';

export function reportAsJson({ types, errors, warnings }: ProjectReport, details: boolean): string {
  const listed = types.map(({ file, counts, ...type }) =>
    details ? { ...type, file, ...counts } : type,
  );
  return JSON.stringify({ types: listed, errors, warnings }, null, 2);
}

export function reportAsText({ types, errors, warnings }: ProjectReport, details: boolean): string {
  const width = Math.max(...types.map(({ key }) => key.length));
  const typeLines = types.map(({ kind, key, properties, file, counts }) => {
    const figures = Object.entries(counts).flatMap(([name, n]) => (n > 0 ? `${name}: ${n}` : []));
    const size = counted(properties, 'property', 'properties');
    const line = `${kind.padEnd(7)}  ${key.padEnd(width)}  ${size}`;
    return details ? [line, ...figures, file].join(', ') : line;
  });
  const findingLines = Object.entries({ warning: warnings, error: errors }).flatMap(
    ([level, all]) => all.map(({ file, line, message }) => `${file}:${line}: ${level}: ${message}`),
  );
  const total = [
    counted(types.length, 'type'),
    counted(errors.length, 'error'),
    counted(warnings.length, 'warning'),
  ].join(', ');

  // The lines quote the project's files, which must not steer the terminal.
  return [typeLines, findingLines, [total]]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(escapeControls).join('\n'))
    .join('\n\n');
}

function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
