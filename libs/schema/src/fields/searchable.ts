import { Parser } from 'htmlparser2';
import { type JsonObject, limitOf } from '#contracts';
import { isList, isObject, own } from '../json.js';
import type { ContentType, FieldSet, Property } from '../model.js';
import { blocksIn, typeOfBlock } from './blocks.js';

export interface SearchText {
  role: string | null;
  text: string;
}

const INLINE =
  /^(a|abbr|b|bdi|bdo|cite|code|del|em|i|ins|kbd|mark|q|s|small|span|strong|sub|sup|u|wbr)$/;

export function plainTextOf(html: string): string {
  let text = '';
  const part = (name: string): void => void (text += INLINE.test(name) ? '' : ' ');
  const ontext = (piece: string): void => void (text += piece);
  new Parser({ ontext, onopentagname: part, onclosetag: part }).end(html);
  return text.replace(/\s+/g, ' ').trim();
}

/** The texts of the fields that are marked for search, in the order of the type. */
export function searchTexts(set: Pick<FieldSet, 'properties'>, fields: JsonObject): SearchText[] {
  return set.properties.flatMap((property): SearchText[] => {
    const value = own(fields, property.name);
    const blocks = blocksIn(property, value);
    if (!blocks) {
      const text = property.search && property.search.role !== 'image' && textOf(property, value);
      return text ? [{ role: property.search?.role ?? null, text }] : [];
    }
    return blocks.flatMap((block) => {
      const type = typeOfBlock(property, block);
      if (!type || !isObject(block) || (isObject(block.settings) && block.settings.hidden))
        return [];
      // One index serves every visitor at any time.
      if (limitOf(block)) return [];
      return searchTexts(type, block).map(({ text }) => ({ role: null, text }));
    });
  });
}

function textOf({ type, rules }: Property, value: unknown): string {
  if (type === 'password' || rules.selects) return '';
  const parts = (isList(value) ? value : [value]).filter((each) =>
    /^(string|number)$/.test(typeof each),
  );
  const text = parts.join(' ');
  if (type === 'text_editor') return plainTextOf(text);
  return type === 'markdown' ? text.replace(/\]\([^()\s]*\)|[*_`#>[\]]/g, '') : text;
}

/** Changes when an index of these types would hold something else. */
export function searchedPartsOf(types: readonly ContentType[]): string[] {
  const sets = new Set<FieldSet>(types);
  const parts: string[] = types.map(({ key }) => key);
  for (const set of sets) {
    for (const { name, type, search, blocks } of set.properties) {
      if (search) parts.push(`${name} ${type} ${search.role}`);
      for (const [key, inner] of blocks?.types ?? []) {
        parts.push(`${name} ${key}`);
        sets.add(inner);
      }
    }
    parts.push('');
  }
  return parts;
}
