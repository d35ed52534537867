import type { ColumnDraft } from '../drafts.js';
import type { Findings, Source } from '../findings.js';
import type { Column, Property } from '../model.js';
import { titleOr } from './titles.js';

const SEARCHABLE = ['text_line', 'text_area', 'email', 'phone'];
const SHORT = ['text_line', 'email', 'phone', 'number', 'checkbox', 'date', 'time', 'datetime'];
const SHOWN_FIELDS = 4;

/** `properties` holds those of every type of the collection, except the title. */
export function buildColumn(
  draft: ColumnDraft,
  properties: Property[],
  findings: Findings,
): Column {
  const { at, name, likelyFields = [] } = draft;
  const find = (field: string): Property | undefined => properties.find((p) => p.name === field);
  const isKnown = (field: string): boolean => find(field) !== undefined;

  const guessed = isKnown(name) ? [name] : likelyFields.every(isKnown) ? likelyFields : [];
  const fields = draft.fields ?? guessed;
  for (const field of fields.filter((candidate) => !isKnown(candidate))) {
    findings.error(at, `The column "${name}" names "${field}", which is no field of its types.`);
  }
  const isText = (field: string): boolean => SEARCHABLE.includes(find(field)?.type ?? '');
  return {
    name,
    fields,
    glue: draft.glue ?? ' ',
    title: titleOr(draft.title ?? find(name)?.title, name),
    shownByDefault: draft.shownByDefault ?? true,
    searchable: draft.searchable ?? (name === 'title' || fields.some(isText)),
    sortable: draft.sortable ?? true,
  };
}

/** For a collection that names none: the title, and each field that fits into a cell. */
export function defaultColumns(properties: Property[], at: Source): ColumnDraft[] {
  const names = properties
    .filter(
      ({ type, rules }) => [...SHORT, 'single_select', 'select'].includes(type) || rules.selects,
    )
    .map(({ name }) => name);
  const longTexts = properties.filter(({ type }) => type === 'text_area').map(({ name }) => name);
  return [
    { at, name: 'title' },
    ...names.map((name, index) => ({ at, name, shownByDefault: index < SHOWN_FIELDS })),
    ...longTexts.map((name) => ({ at, name, shownByDefault: false })),
  ];
}
