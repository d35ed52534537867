import { Outbox } from '#messaging';
import type { Migration } from '#platform';

const NAMESPACE_EXISTS = 48;

export const migrations: Migration[] = [
  async (database) => {
    await database.collection('trees').createIndex({ 'settings.createdAt': 1 });
    await database.collection('jobs').createIndex({ state: 1, _id: 1 });
    await database.collection('nodes').createIndexes([
      { key: { parentId: 1, position: 1 } },
      { key: { rootId: 1, _id: 1 } },
      { key: { slugKeys: 1 }, unique: true, sparse: true },
      {
        key: { rootId: 1, key: 1 },
        unique: true,
        partialFilterExpression: { key: { $exists: true } },
      },
      { key: { rootId: 1, deletedAt: 1 }, partialFilterExpression: { deletedAt: { $gt: '' } } },
    ]);
    // Ancestors are looked up through this view, so that their fields are never loaded.
    const place = { parentId: 1, deletedAt: 1, childCount: 1, heightBound: 1, urlSlugs: 1 };
    await database
      .createCollection('places', { viewOn: 'nodes', pipeline: [{ $project: place }] })
      .catch((error: { code?: number }) => {
        if (error.code !== NAMESPACE_EXISTS) throw error as Error;
      });
    await Outbox.create(database);
  },
];
