import type { mongo } from 'mongoose';
import { type AdminNodesQuery, InvalidInput, searchRegex } from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import type { Columns, ListColumn } from './columns.js';

type Filter = mongo.Filter<NodeDoc>;

const FILTER = /^filter\[([^\]]+)\](?:\[(\w+)\])?$/;

/** What Sulu's list parameters ask for. Every value stays a value: none becomes an operator. */
export function filtersOf(query: AdminNodesQuery, columns: Columns): Filter[] {
  const filters: Filter[] = [];
  if (query.ids) filters.push({ _id: { $in: query.ids } });
  if (query.excludedIds) filters.push({ _id: { $nin: query.excludedIds } });
  if (query.search) {
    const searched = columns.among(query.searchFields ?? columns.searchedByDefault);
    if (searched.length === 0) throw InvalidInput.at('searchFields', 'Names no column');
    filters.push(inAny(searched, searchRegex(query.search)));
  }
  for (const [parameter, value] of Object.entries(query)) {
    if (!parameter.startsWith('filter')) continue;
    const [, name, operator] = FILTER.exec(parameter) ?? [];
    if (name === undefined || typeof value !== 'string') {
      throw InvalidInput.at(parameter, 'Write filter[column] or filter[column][operator], once');
    }
    const column = columns.require(name, parameter);
    filters.push(inAny([column], conditionOf(column, operator, value, parameter)));
  }
  return filters;
}

function inAny(columns: ListColumn[], condition: object): Filter {
  return { $or: columns.flatMap(({ paths }) => paths.map((path) => ({ [path]: condition }))) };
}

function conditionOf(
  { kind }: ListColumn,
  operator: string | undefined,
  value: string,
  parameter: string,
): object {
  const typed = (text: string): string | number | boolean => {
    if (kind === 'number' && text.trim() !== '' && Number.isFinite(Number(text)))
      return Number(text);
    if (kind === 'boolean' && /^(true|false)$/.test(text)) return text === 'true';
    if (kind === 'text' || (kind === 'date' && /^\d{4}-\d\d-\d\d/.test(text)))
      return text.replace(/^([\d-]{10}) /, kind === 'date' ? '$1T' : '$&');
    throw InvalidInput.at(
      parameter,
      `Must be a ${kind === 'date' ? 'date such as 2030-12-31' : kind}`,
    );
  };
  // A select's values can be numbers, and a checkbox that was never set is not ticked.
  const equalTo = (text: string): unknown[] => {
    const exact = typed(text);
    if (exact === false) return [false, null];
    return kind === 'text' && String(Number(text)) === text ? [exact, Number(text)] : [exact];
  };
  // Dates compare as text, and a day includes all its times.
  const last = (): unknown => (kind === 'date' ? `${typed(value)}\uffff` : typed(value));
  if (kind === 'date' && (operator ?? 'eq') === 'eq') return { $gte: typed(value), $lte: last() };
  switch (operator) {
    case undefined:
      return { $in: value.split(',').flatMap(equalTo) };
    case 'eq':
      return { $in: equalTo(value) };
    case 'lt':
      return { $lt: typed(value) };
    case 'gt':
      return { $gt: last() };
    case 'from':
      return { $gte: typed(value) };
    case 'to':
      return { $lte: last() };
    default:
      throw InvalidInput.at(parameter, 'The operators are eq, lt, gt, from and to');
  }
}
