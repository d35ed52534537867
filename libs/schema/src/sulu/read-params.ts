import type { Element } from '@xmldom/xmldom';
import type { PropertyDraft } from '../drafts.js';
import type { Findings } from '../findings.js';
import { readMeta } from './read-meta.js';
import { attribute, elementsAt, requiredAttribute, sourceOf } from './xml.js';

export function readParams(
  property: Element,
  findings: Findings,
): Pick<PropertyDraft, 'params' | 'paramsAt'> {
  const named = elementsAt(property, 'params', 'param').flatMap((param) => {
    const name = requiredAttribute(param, 'name');
    if (attribute(param, 'type') !== 'expression') return [{ name, param }];
    findings.warn(sourceOf(param), `The param "${name}" is an expression for PHP, and is ignored.`);
    return [];
  });
  return {
    params: Object.fromEntries(
      named.map(({ name, param }) => [name, valueOf(param) ?? titleOf(param)]),
    ),
    paramsAt: Object.fromEntries(named.map(({ name, param }) => [name, sourceOf(param)])),
  };
}

/** A collection gives a list of `{name, value, title}`. */
function valueOf(param: Element): unknown {
  const members = elementsAt(param, 'param');
  if (attribute(param, 'type') === 'collection' || members.length > 0) {
    return members.map((member) => ({
      name: attribute(member, 'name') ?? attribute(member, 'value') ?? '',
      value: valueOf(member),
      title: titleOf(member),
    }));
  }
  const value = attribute(param, 'value');
  return value === 'true' || value === 'false' ? value === 'true' : value;
}

function titleOf(param: Element): unknown {
  const title = readMeta(param, 'title');
  return Object.keys(title).length > 0 ? title : undefined;
}
