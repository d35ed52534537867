import { Outbox } from '#messaging';
import type { Migration } from '#platform';

const NAMESPACE_EXISTS = 48;

const PLACE = {
  parentId: 1,
  deletedAt: 1,
  childCount: 1,
  childRuns: 1,
  heightBound: 1,
  urlSlugs: 1,
};

export const migrations: Migration[] = [
  async (database) => {
    await database.collection('trees').createIndex({ 'settings.rootId': 1 });
    await database
      .collection('jobs')
      .createIndexes([{ key: { state: 1, _id: 1 } }, { key: { 'params.name': 1 }, sparse: true }]);
    await database.collection('versions').createIndex({ _id: 1 });
    // A day longer than the log keeps a request.
    await database
      .collection('handledRequests')
      .createIndex({ at: 1 }, { expireAfterSeconds: 8 * 86_400 });
    await database.collection('nodes').createIndexes([
      { key: { parentId: 1, position: 1 } },
      { key: { listedUnder: 1, position: 1, _id: 1 }, name: 'children' },
      { key: { rootId: 1, _id: 1 } },
      { key: { references: 1 }, sparse: true },
      { key: { dueAt: 1 }, sparse: true },
      { key: { slugKeys: 1 }, unique: true, sparse: true },
      {
        key: { rootId: 1, key: 1 },
        unique: true,
        partialFilterExpression: { key: { $exists: true } },
      },
      { key: { rootId: 1, deletedAt: 1 }, partialFilterExpression: { deletedAt: { $gt: '' } } },
    ]);
    // Ancestors are looked up through this view, so that their fields are never loaded.
    await database
      .createCollection('places', { viewOn: 'nodes', pipeline: [{ $project: PLACE }] })
      .catch((error: { code?: number }) => {
        if (error.code !== NAMESPACE_EXISTS) throw error as Error;
      });
    await Outbox.create(database);
  },
  // For rights: which nodes are blocks, and which have children.
  async (database) => {
    const pipeline = [{ $project: { ...PLACE, reachable: 1 } }];
    await database
      .getClient()
      .db(database.name)
      .command({ collMod: 'places', viewOn: 'nodes', pipeline });
    await database
      .collection('nodes')
      .createIndex(
        { rootId: 1, childCount: 1, parentId: 1, _id: 1 },
        { name: 'parents', partialFilterExpression: { childCount: { $gt: 0 } } },
      );
  },
  (database) =>
    database
      .collection('visits')
      .createIndexes([{ key: { rootId: 1, day: 1 } }, { key: { nodeId: 1, day: 1 } }]),
];
