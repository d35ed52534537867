import { type NodeChanges, parseInput, pathSegments, slug } from '#contracts';
import type { ContentType } from '#schema';
import { withoutFields } from './shared-fields.js';

/** Sulu's templates have the URL as a field. Here its last segment is the slug, and it is not stored. */
export function withLocatorAsSlug(
  type: ContentType | undefined,
  changes: NodeChanges,
): NodeChanges {
  const { fields = {} } = changes;
  const name = type?.properties.find((property) =>
    ['resource_locator', 'route'].includes(property.type),
  )?.name;
  const locator = name === undefined ? undefined : fields[name];
  if (name === undefined || typeof locator !== 'string') return changes;
  const last = pathSegments(locator).at(-1);
  const given = last === undefined ? undefined : parseInput(slug, last, `fields.${name}`);
  return {
    ...changes,
    slug: changes.slug ?? given ?? changes.slug,
    fields: withoutFields(fields, [name]),
  };
}
