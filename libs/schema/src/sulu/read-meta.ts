import type { Element } from '@xmldom/xmldom';
import { humanize } from '../build/titles.js';
import type { Tag, Translated } from '../model.js';
import { attribute, elementsAt, requiredAttribute, textOf } from './xml.js';

const TRANSLATION_KEY = /^[a-z][a-z0-9_]*(\.\w+)+$/;

/** Sulu looks a key such as `sulu_event.start_date` up in its bundles. Here it reads "Start date". */
export function fromTranslationKey(text: string): string {
  return TRANSLATION_KEY.test(text) ? humanize(text.slice(text.lastIndexOf('.') + 1)) : text;
}

export function readMeta(owner: Element, name: 'title' | 'info_text' | 'placeholder'): Translated {
  const texts: Translated = {};
  for (const element of elementsAt(owner, 'meta', name)) {
    const language = attribute(element, 'lang');
    if (language) texts[language] = textOf(element);
    else texts.en ??= fromTranslationKey(textOf(element));
  }
  return texts;
}

export function readTags(owner: Element): Tag[] {
  return elementsAt(owner, 'tag').map((tag) => ({
    ...Object.fromEntries([...tag.attributes].map(({ name, value }) => [name, value])),
    name: requiredAttribute(tag, 'name'),
  }));
}
