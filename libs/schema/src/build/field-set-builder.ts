import { Condition } from '#conditions';
import type { AppearanceDraft, BlockTypeDraft, ItemDraft, PropertyDraft } from '../drafts.js';
import { reservedNames } from '../fields/blocks.js';
import type { Findings } from '../findings.js';
import type { Appearance, Blocks, ContentType, FieldSet, Layout, Property } from '../model.js';
import type { PropertyTypes } from '../properties/property-types.js';
import { buildDefault, buildRules } from './build-rules.js';
import { titleOr } from './titles.js';

export const SEARCH_TAG = 'sulu.search.field';

/** No dots, which separate a path, and nothing that MongoDB or a condition would take for its own. */
const NAME = /^(?!__|_bsontype$)[\p{L}\p{N}_][\p{L}\p{N}_/-]{0,199}$/u;

/** Turns drafted fields into properties that can check their values. */
export class FieldSetBuilder {
  constructor(
    private readonly propertyTypes: PropertyTypes,
    private readonly globalBlocks: ReadonlyMap<string, ContentType>,
    private readonly findings: Findings,
  ) {}

  build(items: ItemDraft[], reserved: string[] = []): Pick<FieldSet, 'layout' | 'properties'> {
    const properties: Property[] = [];
    const layoutOf = (drafts: ItemDraft[]): Layout =>
      drafts.map((draft) => {
        if ('items' in draft) return { ...this.appearance(draft), layout: layoutOf(draft.items) };
        this.checkName(draft, properties, reserved);
        const property = this.property(draft);
        properties.push(property);
        return property;
      });
    return { layout: layoutOf(items), properties };
  }

  private checkName({ at, name }: PropertyDraft, others: Property[], reserved: string[]): void {
    if (!NAME.test(name)) {
      this.findings.error(
        at,
        `"${name}" cannot name a property: use letters, digits, "_" and "-".`,
      );
    } else if (reserved.includes(name)) {
      this.findings.error(at, `"${name}" cannot name a property in a block, which has its own.`);
    } else if (others.some((other) => other.name === name)) {
      this.findings.error(at, `The property "${name}" is declared twice.`);
    }
  }

  private property(draft: PropertyDraft): Property {
    const rules = buildRules(draft, this.propertyTypes, this.findings);
    const { type, tags = [], params = {} } = draft;
    const search = tags.find(({ name, index }) => name === SEARCH_TAG && index !== 'false');
    return {
      ...this.appearance(draft),
      type,
      mandatory: draft.mandatory ?? false,
      multilingual: draft.multilingual ?? true,
      placeholder: draft.placeholder ?? {},
      spaceAfter: draft.spaceAfter ?? 0,
      params,
      tags,
      search: search ? { role: search.role ?? null } : null,
      defaultValue: buildDefault(draft, rules, this.findings),
      blocks: type === 'block' || type === 'image_map' ? this.blocks(draft) : null,
      rules,
    };
  }

  private appearance(draft: AppearanceDraft): Appearance {
    const { at, name, info = {}, colspan = 12 } = draft;
    if (colspan < 1 || colspan > 12) {
      this.findings.error(at, `The colspan of "${name}" must be from 1 to 12.`);
    }
    return {
      name,
      title: titleOr(draft.title, name),
      info,
      colspan,
      visibleCondition: this.condition(draft, 'visibleCondition'),
      disabledCondition: this.condition(draft, 'disabledCondition'),
    };
  }

  private condition(
    draft: AppearanceDraft,
    which: 'visibleCondition' | 'disabledCondition',
  ): Condition | null {
    const source = draft[which]?.trim();
    try {
      return source ? new Condition(source) : null;
    } catch (error) {
      const cause = (error as Error).message;
      this.findings.error(draft.at, `The ${which} of "${draft.name}" is broken: ${cause}`);
      return null;
    }
  }

  private blocks(draft: PropertyDraft): Blocks {
    const { at, name, types: drafts = [], minOccurs = 0, maxOccurs = null } = draft;
    const types: Blocks['types'] = new Map();
    for (const blockType of drafts) {
      if (types.has(blockType.name)) {
        this.findings.error(blockType.at, `"${name}" has the type "${blockType.name}" twice.`);
      }
      const built = this.blockType(blockType, reservedNames(draft.type));
      if (built) types.set(blockType.name, built);
    }

    const first = drafts[0]?.name;
    if (first === undefined && draft.type === 'block') {
      this.findings.error(at, `The block "${name}" has no types.`);
    }
    if (maxOccurs !== null && maxOccurs < Math.max(1, minOccurs)) {
      this.findings.error(at, `The maxOccurs of "${name}" must be at least 1 and its minOccurs.`);
    }
    let defaultType = draft.defaultType ?? first ?? '';
    if (first !== undefined && !drafts.some((blockType) => blockType.name === defaultType)) {
      this.findings.warn(at, `"${name}" has no type "${defaultType}": "${first}" is its default.`);
      defaultType = first;
    }
    return { types, defaultType, minOccurs, maxOccurs };
  }

  private blockType(draft: BlockTypeDraft, reserved: string[]): FieldSet | undefined {
    if ('items' in draft) {
      return { title: titleOr(draft.title, draft.name), ...this.build(draft.items, reserved) };
    }
    const global = this.globalBlocks.get(draft.ref);
    if (!global) this.findings.error(draft.at, `The global block "${draft.ref}" is missing.`);
    return global;
  }
}
