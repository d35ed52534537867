import type { Element } from '@xmldom/xmldom';
import type { AppearanceDraft, BlockTypeDraft, ItemDraft, TypeDraft } from '../drafts.js';
import type { Findings } from '../findings.js';
import type { TypeKind } from '../model.js';
import { readMeta, readTags } from './read-meta.js';
import { readParams } from './read-params.js';
import * as xml from './xml.js';

/** A `<template>` or a `<form>`. */
export function readTemplate(root: Element, kind: TypeKind, findings: Findings): TypeDraft {
  return {
    at: xml.sourceOf(root),
    kind,
    key: xml.requiredText(root, 'key'),
    title: readMeta(root, 'title'),
    view: xml.textAt(root, 'view'),
    cacheLifetime: xml.elementsAt(root, 'cacheLifetime').map(readCacheLifetime)[0],
    tags: readTags(root),
    items: readItems(root, findings),
  };
}

function readCacheLifetime(element: Element): TypeDraft['cacheLifetime'] {
  const text = xml.textOf(element);
  const isCron = xml.attribute(element, 'type') === 'expression';
  return { at: xml.sourceOf(element), value: isCron ? text : Number(text) };
}

function readItems(owner: Element, findings: Findings): ItemDraft[] {
  return xml.elementsAt(owner, 'properties', '*').map((element) => readItem(element, findings));
}

function readItem(element: Element, findings: Findings): ItemDraft {
  const { localName } = element;
  if (localName === 'section') {
    return { ...readAppearance(element), items: readItems(element, findings) };
  }
  if (localName !== 'property' && localName !== 'block') {
    xml.fail(element, `<${element.nodeName}> is not a <property>, <block> or <section>.`);
  }
  return {
    ...readAppearance(element),
    ...readParams(element, findings),
    type: localName === 'block' ? 'block' : xml.requiredAttribute(element, 'type'),
    isWrittenAsProperty: localName === 'property',
    mandatory: xml.flagAttribute(element, 'mandatory'),
    multilingual: xml.flagAttribute(element, 'multilingual'),
    placeholder: readMeta(element, 'placeholder'),
    spaceAfter: xml.countAttribute(element, 'spaceAfter'),
    tags: readTags(element),
    types: xml.elementsAt(element, 'types', 'type').map((type) => readBlockType(type, findings)),
    defaultType: xml.attribute(element, 'default-type'),
    minOccurs: xml.countAttribute(element, 'minOccurs'),
    maxOccurs: xml.countAttribute(element, 'maxOccurs'),
  };
}

function readAppearance(element: Element): AppearanceDraft {
  return {
    at: xml.sourceOf(element),
    name: xml.requiredAttribute(element, 'name'),
    title: readMeta(element, 'title'),
    info: readMeta(element, 'info_text'),
    colspan: xml.countAttribute(element, 'colspan'),
    visibleCondition: xml.attribute(element, 'visibleCondition'),
    disabledCondition: xml.attribute(element, 'disabledCondition'),
  };
}

function readBlockType(element: Element, findings: Findings): BlockTypeDraft {
  const at = xml.sourceOf(element);
  const ref = xml.attribute(element, 'ref');
  if (ref === undefined) {
    const name = xml.requiredAttribute(element, 'name');
    return { at, name, title: readMeta(element, 'title'), items: readItems(element, findings) };
  }
  if (element.hasAttribute('name'))
    xml.fail(element, '<type> takes a "name" or a "ref", not both.');
  return { at, name: ref, ref };
}
