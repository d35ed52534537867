import type { Element } from '@xmldom/xmldom';
import { host } from '#contracts';
import type { Webspace } from '../drafts.js';
import * as xml from './xml.js';

interface Localization {
  locale: string;
  isDefault: boolean;
  parent: string | undefined;
}

export function readWebspace(root: Element): Webspace {
  const key = xml.requiredText(root, 'key');
  const all = xml.elementsAt(root, 'localizations').flatMap((list) => localizationsIn(list));
  const first = all.find(({ isDefault }) => isDefault) ?? all[0];
  if (!first) xml.fail(root, 'A webspace needs a <localization>.');

  const templates = xml.elementsAt(root, 'default-templates', 'default-template');
  const templateOf = (...types: string[]): string | undefined =>
    templates
      .filter((entry) => types.includes(xml.attribute(entry, 'type') ?? ''))
      .map(xml.textOf)[0];

  return {
    at: xml.sourceOf(root),
    key,
    name: xml.textAt(root, 'name') ?? key,
    locales: [first, ...all.filter((other) => other !== first)].map(({ locale }) => locale),
    fallbacks: Object.fromEntries(
      all.flatMap(({ locale, parent }) => (parent ? [[locale, parent]] : [])),
    ),
    hosts: hostsOf(root),
    defaultTypes: { root: templateOf('home', 'homepage'), child: templateOf('page') },
    excludedTypes: xml.elementsAt(root, 'excluded-templates', 'excluded-template').map(xml.textOf),
    navigationContexts: xml
      .elementsAt(root, 'navigation', 'contexts', 'context')
      .map((context) => xml.requiredAttribute(context, 'key')),
  };
}

function localizationsIn(owner: Element, parent?: string): Localization[] {
  return xml.elementsAt(owner, 'localization').flatMap((element) => {
    const language = xml.requiredAttribute(element, 'language').toLowerCase();
    const country = xml.attribute(element, 'country');
    const locale = country ? `${language}-${country.toUpperCase()}` : language;
    const isDefault = xml.flagAttribute(element, 'default') ?? false;
    return [{ locale, isDefault, parent }, ...localizationsIn(element, locale)];
  });
}

/** Of every environment, without those that hold a placeholder or only redirect. */
function hostsOf(root: Element): string[] {
  const names = xml
    .elementsAt(root, 'portals', 'portal', 'environments', 'environment', 'urls', 'url')
    .filter((url) => !url.hasAttribute('redirect'))
    .map(
      (url) => host.safeParse(xml.textOf(url).replace(/^https?:\/\/|(:\d+)?(\/.*)?$/g, '')).data,
    );
  return [...new Set(names)].filter((name) => name !== undefined);
}
