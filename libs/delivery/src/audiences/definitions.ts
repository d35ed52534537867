import type { z } from 'zod';
import { AUDIENCES_TREE, abTest, targetGroup } from '#contracts';
import { type CatalogSnapshot, tagOf } from '#read-model';
import type { Visit } from '../serving/visit.js';

interface Named {
  id: string;
  /** Its key, or else its id. */
  name: string;
}

export type Group = Named & z.output<typeof targetGroup>;
export type Test = Named & z.output<typeof abTest>;

export interface Definitions {
  /** The highest priority first. */
  groups: Group[];
  tests: Test[];
}

export const NO_DEFINITIONS: Definitions = { groups: [], tests: [] };

/** The projector gives the catalog a new version with each change of them, so no page has to ask. */
const known = new WeakMap<CatalogSnapshot, Promise<Definitions>>();

/** The active ones of the visit's site. */
export async function definitionsFor(visit: Visit): Promise<Definitions> {
  const { catalog, asked, tree } = visit;
  visit.tags.in(AUDIENCES_TREE).body(() => tagOf.anyChange(AUDIENCES_TREE));
  let loading = known.get(catalog);
  if (!loading || asked.minRevision?.tree === AUDIENCES_TREE) {
    known.set(catalog, (loading = load(visit)));
    loading.catch(() => known.delete(catalog));
  }
  const { groups, tests } = await loading;
  const applies = ({ site }: Group | Test): boolean => !site || site === tree;
  return { groups: groups.filter(applies), tests: tests.filter(applies) };
}

async function load(visit: Visit): Promise<Definitions> {
  const slice = await visit
    .anonymousReaderOf(AUDIENCES_TREE)
    ?.read({ root: true, depth: 1, counts: false, bodiesBelow: true });
  const nodes = slice?.view.root?.children ?? [];
  const ofType = <Fields extends { active: boolean }>(
    type: string,
    schema: z.ZodType<Fields>,
  ): (Named & Fields)[] =>
    nodes.flatMap((node) => {
      const fields =
        node.type === type ? schema.safeParse(node.view.bodyOf(node).fields).data : undefined;
      return fields?.active ? [{ ...fields, id: node.id, name: node.outline.key ?? node.id }] : [];
    });
  return {
    groups: ofType('target_group', targetGroup).sort((a, b) => b.priority - a.priority),
    tests: ofType('ab_test', abTest),
  };
}
