import type { Policy } from '#access';
import {
  type Assignment,
  type AssignmentsInput,
  InvalidInput,
  type List,
  type NamedListQuery,
  NotFound,
  Problem,
  matchesSearch,
  pageOf,
  toList,
} from '#contracts';

interface Named {
  id: string;
  name: string;
}

type ById<Thing> = ReadonlyMap<string, Thing>;

function find<Thing extends Named>(all: ById<Thing>, ref: string): Thing | undefined {
  const wanted = ref.normalize('NFC').toLowerCase();
  return all.get(ref) ?? [...all.values()].find(({ name }) => name.toLowerCase() === wanted);
}

/** One that the URL names. */
export function named<Thing extends Named>(all: ById<Thing>, kind: string, ref: string): Thing {
  const thing = find(all, ref);
  if (!thing) throw new NotFound(`There is no ${kind} "${ref}".`);
  return thing;
}

/** One that the body names. */
export function given<Thing extends Named>(all: ById<Thing>, path: string, ref: string): Thing {
  const thing = find(all, ref);
  if (!thing) throw InvalidInput.at(path, `"${ref}" does not exist`);
  return thing;
}

export class Taken extends Problem {
  constructor(path: string, value: string) {
    const message = `"${value}" is taken`;
    super(409, 'name-taken', `The ${path} ${message}.`, { errors: [{ path, message }] });
  }
}

export function requireFreeName(all: ById<Named>, { id, name }: Named): void {
  if ((find(all, name)?.id ?? id) !== id) throw new Taken('name', name);
}

export function assignmentsOf(policy: Policy, input: AssignmentsInput): Assignment[] {
  const byRole = new Map<string, Assignment>();
  for (const [n, each] of input.entries()) {
    const { role: ref, locales = null } = typeof each === 'string' ? { role: each } : each;
    const { id: role, administrator } = given(policy.roles, `roles.${n}`, ref);
    if (administrator && locales)
      throw InvalidInput.at(`roles.${n}.locales`, 'An administrator is one in all locales');
    if (byRole.has(role)) throw InvalidInput.at(`roles.${n}`, 'Is named twice');
    byRole.set(role, { role, locales: locales && [...new Set(locales)] });
  }
  return [...byRole.values()];
}

export function groupIdsOf(policy: Policy, input: string[]): string[] {
  return [...new Set(input.map((ref, n) => given(policy.groups, `groups.${n}`, ref).id))];
}

export function listByName<Resource extends string, Thing extends Named>(
  resource: Resource,
  all: ById<Thing>,
  query: NamedListQuery,
): List<Resource, Thing> {
  const matches = [...all.values()]
    .filter(({ name }) => matchesSearch(name, query.search ?? ''))
    .sort((a, b) => a.name.localeCompare(b.name));
  return toList(resource, pageOf(matches, query), matches.length, query);
}
