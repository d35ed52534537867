import { diffWordsWithSpace } from 'diff';
import type { ReactNode } from 'react';
import { humanize, shown, withoutMarkup } from '../ui/text.js';
import { Empty } from '../ui/states.js';
import { Rows } from '../ui/table.js';
import { useNodes } from '../pickers/use-nodes.js';
import { type Difference, differencesOf } from './changes.js';

const ID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;

export function nameOfPath(path: string): string {
  const parts = path.replace(/^fields\.|(?<!^fields)\.ids?(?=\.|$)/g, '').split('.');
  return parts
    .map((part) => (/^\d+$/.test(part) ? String(Number(part) + 1) : humanize(part)))
    .join(' › ');
}

/** As people read them, unless only the markup differs. */
function textsOf({ before, after }: Difference): [string, string] {
  const raw = [before, after].map((value) => (typeof value === 'string' ? value : shown(value)));
  const plain = raw.map(withoutMarkup);
  return (raw.some((text) => text.startsWith('<')) && plain[0] !== plain[1] ? plain : raw) as [
    string,
    string,
  ];
}

function Side({ difference, isAfter }: { difference: Difference; isAfter: boolean }): ReactNode {
  const [before, after] = textsOf(difference);
  const whole = [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ];
  const parts = diffWordsWithSpace(before, after, { timeout: 200 }) ?? whole;
  return (
    <span className="difference">
      {parts.map(({ value, added, removed }, at) =>
        added
          ? isAfter && <ins key={at}>{value}</ins>
          : removed
            ? !isAfter && <del key={at}>{value}</del>
            : value,
      )}
    </span>
  );
}

/** One for each single value, with pages and files by their titles. */
function useReadable(all: Difference[]): Difference[] {
  const single = all.flatMap(({ path, before, after }) =>
    differencesOf(before ?? undefined, after ?? undefined, path),
  );
  const ids = [...new Set(JSON.stringify(single).match(ID))];
  const nodes = new Map([...useNodes(null, ids).nodes, ...useNodes('media', ids).nodes]);
  const named = (value: unknown): unknown => nodes.get(value as string)?.label ?? value;
  return single.map((each) =>
    named(each.before) === named(each.after)
      ? each
      : { ...each, before: named(each.before), after: named(each.after) },
  );
}

export function Differences(props: {
  differences: Difference[];
  titles: [string, string];
}): ReactNode {
  const [differences, titles] = [useReadable(props.differences), props.titles];
  if (differences.length === 0) return <Empty>They are the same.</Empty>;
  const sides = titles.map((title, at) => ({
    title,
    cell: (difference: Difference) => <Side difference={difference} isAfter={at === 1} />,
  }));
  return (
    <Rows
      rows={differences}
      columns={[{ title: 'Field', cell: ({ path }) => <b>{nameOfPath(path)}</b> }, ...sides]}
    />
  );
}
