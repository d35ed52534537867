import type { Element } from '@xmldom/xmldom';
import type { ColumnDraft, ListDraft } from '../drafts.js';
import { fromTranslationKey } from './read-meta.js';
import * as xml from './xml.js';

export function readList(root: Element): ListDraft {
  return {
    at: xml.sourceOf(root),
    key: xml.requiredText(root, 'key'),
    columns: xml.elementsAt(root, 'properties', '*').map(readColumn),
  };
}

function readColumn(element: Element): ColumnDraft {
  const translation = xml.attribute(element, 'translation');
  const isConcatenation = element.localName === 'concatenation-property';
  const parts = isConcatenation ? xml.elementsAt(element, 'field') : [element];
  const isOneOf = (name: string, ...values: string[]): boolean =>
    values.includes(xml.attribute(element, name) ?? '');
  return {
    at: xml.sourceOf(element),
    name: xml.requiredAttribute(element, 'name'),
    title: translation ? { en: fromTranslationKey(translation) } : undefined,
    glue: xml.attribute(element, 'glue'),
    shownByDefault: isOneOf('visibility', 'always', 'yes'),
    searchable: isOneOf('searchability', 'yes'),
    sortable: xml.flagAttribute(element, 'sortable'),
    likelyFields: parts.some(isOfAnotherEntity) ? [] : parts.map(fieldOf),
    isConcatenation,
  };
}

function fieldOf(part: Element): string {
  return xml.textAt(part, 'field-name') ?? xml.attribute(part, 'property-ref') ?? '';
}

/** The creator's `firstName` is not the entry's. Its translation, though joined too, is its own. */
function isOfAnotherEntity(part: Element): boolean {
  const isJoined = xml.elementsAt(part, 'joins').length > 0;
  return isJoined && !/translation|dimension_?content/i.test(xml.textAt(part, 'entity-name') ?? '');
}
