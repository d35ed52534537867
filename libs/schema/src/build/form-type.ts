import { DeclarationReader } from '../declare/declaration-reader.js';
import type { FieldsDeclaration } from '../declare/declarations.js';
import { Drafts } from '../drafts.js';
import { Findings } from '../findings.js';
import type { ContentType } from '../model.js';
import { PropertyTypes } from '../properties/property-types.js';
import { buildTypes } from './build-types.js';
import { BUILT_IN_COLLECTIONS } from './built-in.js';

/** A form outside any project: it knows the built-in property types and collections. */
export function formType(key: string, fields: FieldsDeclaration): ContentType {
  const drafts = new Drafts();
  const findings = new Findings();
  const reader = new DeclarationReader(drafts, findings, () => ({ file: key, line: 1 }));
  reader.read({ types: [{ key, kind: 'form', fields }] });
  const [built] = buildTypes(drafts.types, new PropertyTypes(BUILT_IN_COLLECTIONS), findings);
  if (built?.isValid) return built.type;
  const causes = findings.errors.map(({ message }) => message).join(' ');
  throw new Error(`The form "${key}" is not valid. ${causes}`);
}
