import { type FieldError, InvalidInput, type JsonObject, type Version } from '#contracts';
import { type ContentType, type Reference, referencesIn } from '#schema';
import type { TreeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';

/** The tree of each node that the fields refer to. A new reference must lead somewhere fitting. */
export async function locateReferences(
  edit: TreeEdit,
  type: ContentType,
  fields: JsonObject,
  known: Version['references'],
): Promise<Version['references']> {
  const references = referencesIn(type, fields);
  const homes = await homesOf(
    edit,
    references.map(({ id }) => id).filter((id) => !known[id]),
  );
  const located: Version['references'] = {};
  const errors: FieldError[] = [];
  for (const reference of references) {
    const { id, path } = reference;
    const message = known[id] ? undefined : misfit(reference, homes.get(id));
    const tree = known[id] ?? homes.get(id)?._id;
    if (message) errors.push({ path, message });
    else if (tree) located[id] = tree;
  }
  if (errors.length > 0) throw new InvalidInput(errors);
  return located;
}

function misfit({ id, collection }: Reference, home: TreeDoc | undefined): string | undefined {
  if (!home) return `There is no node ${id}`;
  if (collection === null)
    return home.settings.kind === 'site' ? undefined : `${id} is not in a site`;
  return home._id === collection ? undefined : `${id} is not in the collection "${collection}"`;
}

async function homesOf(
  { store, session }: TreeEdit,
  ids: string[],
): Promise<Map<string, TreeDoc | undefined>> {
  if (ids.length === 0) return new Map();
  const nodes = await store.nodes
    .find({ _id: { $in: ids } }, { session, projection: { rootId: 1 } })
    .toArray();
  const trees = await store.treesByRoot(
    nodes.map(({ rootId }) => rootId),
    session,
  );
  return new Map(nodes.map(({ _id, rootId }) => [_id, trees.get(rootId)]));
}
