import { z } from 'zod';
import type { PropertyDraft } from '../drafts.js';
import type { Findings } from '../findings.js';
import { isList, isObject } from '../json.js';
import { anyJson } from '../properties/custom.js';
import type { PropertyTypes } from '../properties/property-types.js';
import type { ValueRules } from '../properties/value-rules.js';

export function buildRules(
  { at, name, type, params = {}, paramsAt }: PropertyDraft,
  types: PropertyTypes,
  findings: Findings,
): ValueRules {
  const propertyType = types.get(type);
  if (!propertyType) {
    findings.warn(at, `The property type "${type}" is not registered: "${name}" is kept as JSON.`);
  }
  try {
    return (propertyType ?? anyJson)(params, types.treeByName);
  } catch (error) {
    if (!(error instanceof z.ZodError)) throw error;
    for (const { path, message } of error.issues) {
      const param = String(path[0]);
      findings.error(paramsAt?.[param] ?? at, `The param "${param}" of "${name}": ${message}`);
    }
    return anyJson(params, types.treeByName);
  }
}

export function buildDefault(draft: PropertyDraft, rules: ValueRules, findings: Findings): unknown {
  const param = draft.type === 'select' ? 'default_values' : 'default_value';
  const given = draft.params?.[param];
  if (given === undefined || given === '') return undefined;

  for (const reading of readingsOf(given)) {
    const result = rules.schema.safeParse(reading);
    if (result.success) return result.data;
  }
  const at = draft.paramsAt?.[param] ?? draft.at;
  findings.warn(at, `The default of "${draft.name}" is not a value that it takes, and is ignored.`);
  return undefined;
}

/** XML does not say whether "5" or "true" is meant as text. */
function readingsOf(given: unknown): unknown[] {
  if (isList(given)) return [given.map((item) => (isObject(item) ? item.name : item)), given];
  if (typeof given === 'boolean') return [given, String(given)];
  if (given === '0' || given === '1') return [given, Number(given), given === '1'];
  return typeof given === 'string' ? [given, Number(given)] : [given];
}
