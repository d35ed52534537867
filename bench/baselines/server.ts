// What the gateway is compared with, in a process of its own: plain Fastify on MongoDB's driver.
import fastify from 'fastify';
import { mongo } from 'mongoose';

export interface Setup {
  mongodbUrl: string;
  tree: string;
  page: string;
}

interface Stored {
  _id: string;
  parentId: string | null;
  position: string;
  key?: string;
  type: string;
  translations: { en: { live: { title: string; slug: string } } };
}

const { mongodbUrl, tree, page } = JSON.parse(process.env.BASELINE ?? '') as Setup;
const database = (await mongo.MongoClient.connect(mongodbUrl)).db('coppice_content');
const nodes = database.collection<Stored>('nodes');
const found = await database
  .collection<{ _id: string; settings: { rootId: string } }>('trees')
  .findOne({ _id: tree });
const rootId = found?.settings.rootId ?? '';

const live = { deletedAt: null, visible: true, 'translations.en.live': { $ne: null } };
const projection = {
  ...{ parentId: 1, position: 1, key: 1, type: 1 },
  ...{ 'translations.en.live.title': 1, 'translations.en.live.slug': 1 },
};

function urlOf(node: Stored, parentUrl: string | null): string {
  if (parentUrl === null) return '/';
  return `${parentUrl === '/' ? '' : parentUrl}/${encodeURIComponent(node.translations.en.live.slug)}`;
}

function shaped(node: Stored, url: string, children: object[]): object {
  const { title, slug } = node.translations.en.live;
  const { _id: id, key = null, type } = node;
  return { id, key, type, title, slug, url, childrenCount: children.length, children };
}

async function queryPerNode(node: Stored, parentUrl: string | null): Promise<object> {
  const url = urlOf(node, parentUrl);
  const below = nodes.find({ parentId: node._id, ...live }, { projection, sort: { position: 1 } });
  const children: object[] = [];
  for (const child of await below.toArray()) children.push(await queryPerNode(child, url));
  return shaped(node, url, children);
}

async function oneQuery(): Promise<object | undefined> {
  const byParent = new Map<string | null, Stored[]>();
  for (const node of await nodes
    .find({ rootId, ...live }, { projection, batchSize: 100_000 })
    .toArray()) {
    const siblings = byParent.get(node.parentId);
    if (siblings) siblings.push(node);
    else byParent.set(node.parentId, [node]);
  }
  const assemble = (parentId: string | null, parentUrl: string | null): object[] =>
    (byParent.get(parentId) ?? [])
      .sort((a, b) => (a.position < b.position ? -1 : 1))
      .map((node) => {
        const url = urlOf(node, parentUrl);
        return shaped(node, url, assemble(node._id, url));
      });
  return assemble(null, null)[0];
}

const bytes = Buffer.from(page);
const server = fastify();
server.get('/page', (_, reply) => void reply.type('application/json; charset=utf-8').send(bytes));
server.get('/one-query', oneQuery);
server.get('/query-per-node', async () => {
  const root = await nodes.findOne({ _id: rootId }, { projection });
  return root && queryPerNode(root, null);
});

process.on('disconnect', () => process.exit());
process.send?.(await server.listen({ host: '127.0.0.1', port: 0 }));
