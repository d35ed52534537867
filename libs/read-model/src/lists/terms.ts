import type { LiveVersion, Outline } from '../outline.js';
import { BUILT_IN, type Fact } from './facts.js';

export type Term = [name: string, value: Fact];

const DATE_LENGTH = 9;

/** The length of what ends each entry of a list: date, tab and id. */
export const SUFFIX_LENGTH = DATE_LENGTH + 1 + 36;

export function valuesOf(node: Outline, version: LiveVersion, name: string): readonly Fact[] {
  if (name === BUILT_IN.all) return [''];
  if (name === BUILT_IN.type) return [version[4]];
  if (name === BUILT_IN.tags) return node.tags;
  const facts = version[8];
  return (facts && Object.hasOwn(facts, name) && facts[name]) || [];
}

/** All that a page is listed under. A block is in no list. */
export function termsOf(node: Outline, locale: string): Term[] {
  const version = node.live[locale];
  if (!version || node.role !== 'page') return [];
  const names = [BUILT_IN.all, BUILT_IN.type, BUILT_IN.tags, ...Object.keys(version[8] ?? {})];
  return names.flatMap((name) => valuesOf(node, version, name).map((value): Term => [name, value]));
}

/** Sorts as text the way the values do among their kind. */
export function sortable(value: Fact): string {
  if (typeof value !== 'number')
    return typeof value === 'string' ? `s${value}` : `b${Number(value)}`;
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value || 0);
  const bits = bytes.readBigUInt64BE();
  const ordered = value < 0 ? BigInt.asUintN(64, ~bits) : bits | (1n << 63n);
  return `n${ordered.toString(16).padStart(16, '0')}`;
}

export function sortableTime(ms: number): string {
  return Math.min(Math.max(ms, 0), 36 ** DATE_LENGTH - 1)
    .toString(36)
    .padStart(DATE_LENGTH, '0');
}

/** What was never published, as in a preview, comes after all that was. */
export function timeOf([, , publishedAt]: LiveVersion): number {
  return publishedAt === null ? Number.MAX_SAFE_INTEGER : Date.parse(publishedAt);
}

export function prefixOf(locale: string, name: string, value?: Fact): string {
  return `l\t${locale}\t${name}\t${value === undefined ? '' : `${sortable(value)}\t`}`;
}

export function listEntries(node: Outline, locale: string): string[] {
  const version = node.live[locale];
  const suffix = version && `${sortableTime(timeOf(version))}\t${node.id}`;
  return termsOf(node, locale).map(([name, value]) => prefixOf(locale, name, value) + suffix);
}
