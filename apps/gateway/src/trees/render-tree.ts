import type { TreeQuery } from '#contracts';
import {
  type Content,
  HTML_TYPE,
  JSON_TYPE,
  type Visit,
  findNode,
  json,
  rootOf,
  trimmed,
} from '#delivery';
import { depthFirst, toHtml, toOptions, toText } from '#hierarchy';
import { type LiveNode, SMALL, branchOf, nestedJson, tagOf } from '#read-model';
const title = (node: LiveNode): string => node.title;

export async function renderTree(visit: Visit, query: TreeQuery): Promise<Content> {
  const content = await untrimmed(visit, query);
  if (!query.fields || content.type !== JSON_TYPE) return content;
  return json(trimmed<unknown>(JSON.parse(content.body.toString()), query.fields));
}

async function untrimmed(visit: Visit, query: TreeQuery): Promise<Content> {
  const reader = visit.reader();
  const whole = query.root === undefined && query.depth === undefined;
  if (whole) visit.tags.add(tagOf.shape(visit.tree));

  const { commonView, realms } = reader.clearance;
  if (whole && query.format === 'nested' && commonView && !realms.has(visit.settings.rootId)) {
    const { nodes, revision } = visit.state;
    if (nodes > SMALL.nodes) await visit.room?.take();
    const ready = await visit.nested.tree(visit.tree, reader.locale, commonView, revision);
    if (ready) return { type: JSON_TYPE, ...ready, headers: { 'coppice-source': 'nested' } };
  }

  const depth = query.depth ?? Number.MAX_SAFE_INTEGER - 1;
  const root = whole
    ? rootOf(visit, await reader.readAll(visit.state.nodes))
    : await findNode(visit, query.root, { depth });
  return {
    ...(await inFormat(root, depth, query.format)),
    headers: { 'coppice-source': 'adjacency' },
  };
}

async function inFormat(
  root: LiveNode,
  depth: number,
  format: TreeQuery['format'],
): Promise<Content> {
  const maxDepth = depth + 1;
  switch (format) {
    case 'nested':
      return { type: JSON_TYPE, body: await nestedJson(root, depth) };
    case 'flat':
      return json([...flat(root, maxDepth)]);
    case 'options':
      return json(toOptions([root], { value: ({ id }) => id, title, maxDepth }));
    case 'html':
      return {
        type: HTML_TYPE,
        body: Buffer.from(toHtml([root], { title, href: ({ url }) => url, maxDepth })),
      };
    case 'text':
      return {
        type: 'text/plain; charset=utf-8',
        body: Buffer.from(toText([root], { title, maxDepth })),
      };
  }
}

function* flat(root: LiveNode, maxDepth: number): Generator<object> {
  for (const { event, node, depth } of depthFirst([root], { maxDepth })) {
    if (event === 'leave') continue;
    const { parentId } = node.outline;
    yield { ...branchOf(node), parentId, depth: depth - 1, childrenCount: node.childrenCount };
  }
}
