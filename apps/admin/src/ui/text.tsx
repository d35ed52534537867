import type { ReactNode } from 'react';
import type { NodeAnswer } from '#contracts';

export function humanize(name: string): string {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])|[_.-]+/g, ' ').toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** A project's text in the browser's language, in English, or in any. */
export function say(text: unknown, otherwise = ''): string {
  if (typeof text === 'string') return text;
  const texts = (text ?? {}) as Record<string, string | undefined>;
  return texts[navigator.language.slice(0, 2)] ?? texts.en ?? Object.values(texts)[0] ?? otherwise;
}

export function count(n: number, one: string, many = `${one}s`): string {
  return `${n.toLocaleString()} ${n === 1 ? one : many}`;
}

export function timeOf(iso: string | null | undefined): string {
  return iso
    ? new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })
    : '';
}

export function withoutMarkup(html: string): string {
  return html
    .replace(/<[^<>]*>|&nbsp;/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Any value, short enough for a cell. */
export function shown(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value === 'number') return String(value);
  if (typeof value === 'string')
    return /^\d{4}-\d\d-\d\dT[\d:.]+Z?$/.test(value)
      ? timeOf(value)
      : withoutMarkup(value).slice(0, 120);
  return Object.values(value ?? {})
    .map(shown)
    .filter(Boolean)
    .join(', ')
    .slice(0, 120);
}

export type Tone = 'good' | 'waiting' | 'bad';

export function Mark({ tone, children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span className="mark" data-tone={tone}>
      {children}
    </span>
  );
}

type State = Pick<NodeAnswer, 'status' | 'hasLiveVersion'>;

export function statusOf({ status, hasLiveVersion }: State): string {
  if (status === 'draft') return hasLiveVersion ? 'Published, with a draft' : 'Draft';
  return {
    pending: 'In review',
    published: 'Published',
    archived: 'Archived',
    none: 'Not translated',
  }[status ?? 'none'];
}

export function StatusMark({ node }: { node: State }): ReactNode {
  const tone = node.status === 'pending' ? 'waiting' : node.hasLiveVersion ? 'good' : undefined;
  return <Mark tone={tone}>{statusOf(node)}</Mark>;
}
