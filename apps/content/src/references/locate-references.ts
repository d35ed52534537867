import { type FieldError, InvalidInput, type JsonObject, type Version } from '#contracts';
import { type ContentType, type Reference, referencesIn } from '#schema';
import type { TreeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { TreeSnapshot, isInTrash } from '../store/tree-snapshot.js';

const keyOf = ({ collection, id }: Reference): string => `${collection} ${id}`;

/**
 * The tree of each node that the fields refer to. A new reference must lead somewhere fitting.
 * One that an `earlier` version has may dangle: that must not keep the node from being saved.
 */
export async function locateReferences(
  edit: TreeEdit,
  type: ContentType,
  fields: JsonObject,
  earlier: Version[],
): Promise<Version['references']> {
  const references = referencesIn(type, fields);
  if (references.length === 0) return {};
  const old = new Set(earlier.flatMap((version) => referencesIn(type, version.fields)).map(keyOf));
  const known = new Map(earlier.flatMap((version) => Object.entries(version.references)));
  const unsure = references.filter(
    (reference) => !old.has(keyOf(reference)) || !known.has(reference.id),
  );
  const homes = await homesOf(
    edit,
    unsure.map(({ id }) => id),
  );

  const located: Version['references'] = {};
  const errors: FieldError[] = [];
  for (const reference of references) {
    const { id, path } = reference;
    const message = old.has(keyOf(reference)) ? undefined : misfit(reference, homes.get(id));
    const tree = known.get(id) ?? homes.get(id)?._id;
    if (message) errors.push({ path, message });
    else if (tree) located[id] = tree;
  }
  if (errors.length > 0) throw new InvalidInput(errors);
  return located;
}

function misfit({ id, collection }: Reference, home: TreeDoc | undefined): string | undefined {
  if (!home) return `There is no node ${id} outside the trash`;
  if (collection === null)
    return home.settings.kind === 'site' ? undefined : `${id} is not in a site`;
  return home._id === collection ? undefined : `${id} is not in the collection "${collection}"`;
}

async function homesOf(
  { store, session, project, principal }: TreeEdit,
  ids: string[],
): Promise<Map<string, TreeDoc>> {
  const homes = new Map<string, TreeDoc>();
  if (ids.length === 0) return homes;
  const projection = { rootId: 1, parentId: 1, deletedAt: 1 };
  const nodes = await store.nodes.find({ _id: { $in: ids } }, { session, projection }).toArray();
  for (const [rootId, doc] of await store.treesByRoot(
    nodes.map((node) => node.rootId),
    session,
  )) {
    const tree = new TreeSnapshot(store, session, doc, project, principal);
    for (const node of nodes.filter((each) => each.rootId === rootId)) {
      if (!isInTrash({ node, ancestors: await tree.ancestorsOf(node) })) homes.set(node._id, doc);
    }
  }
  return homes;
}
