// Imports real taxonomies and WordPress exports with no flags, and compares with their known figures.
import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { createJiti } from 'jiti';

const { RunningPlatform, modesOf } = await createJiti(import.meta.url).import(
  '../test/support/platform.ts',
);

const SHOPIFY = [26, 211, 1467, 3724, 3431, 1300, 386, 50];
const TAXONOMIES = [
  ['harmonized-system.csv', 'customs', 'en', [1, 97, 1229, 5613]],
  ['iab-content-2.2.tsv', 'iab', 'en', [37, 576, 523, 60]],
  ['shopify-categories.en.txt', 'shop', 'en', SHOPIFY],
  ['shopify-categories.de.txt', 'shop', 'de', SHOPIFY],
  ['shopify-categories.ja.txt', 'shop', 'ja', SHOPIFY],
];
const BLOGS = [
  [
    'wptest.xml',
    'wptest',
    131,
    { pages: [9, 5, 1], posts: [35, 1, 1], comments: [30, 21, 10], categories: [36, 5, 1] },
  ],
  [
    'wordpress-theme-test-data-ja.xml',
    'theme-test',
    1168,
    { pages: [7, 8, 1, 2], posts: [39, 2, 1], comments: [48, 30, 10], categories: [63, 8, 1] },
  ],
];

function perLevel(depths) {
  const counts = [];
  for (const depth of depths) counts[depth - 1] = (counts[depth - 1] ?? 0) + 1;
  return counts;
}

async function run(platform, path, ...flags) {
  const { code, stdout, stderr } = await platform.run(
    'import',
    resolve(process.argv[2], path),
    ...flags,
  );
  assert.equal(code, 0, stderr);
  return stdout;
}

/** All nodes of a tree that the filter takes, each with its depth among those. */
async function nodesOf({ api }, tree, filter) {
  const { nodes } = (await api.admin('GET', `/trees/${tree}/nodes?limit=1000`)).body._embedded;
  const byId = new Map(nodes.filter(filter).map((node) => [node.id, node]));
  const depthOf = (node) => (node ? 1 + depthOf(byId.get(node.parentId)) : 0);
  return [...byId.values()].map((node) => ({ ...node, depth: depthOf(node) }));
}

async function checkTaxonomy(platform, [file, tree, locale, levels]) {
  const printed = await run(
    platform,
    `taxonomy/${file}`,
    '--tree',
    tree,
    '--locale',
    locale,
    '--publish',
  );
  const size = levels.reduce((sum, count) => sum + count);
  // A translation adds no node and moves none.
  assert.match(printed, new RegExp(`rows: ${size} ${locale === 'en' ? 'created' : 'updated'}\\.`));
  const { body } = await platform.api.get(`/api/trees/${tree}?format=flat&_locale=${locale}`);
  assert.deepEqual(perLevel(body.slice(1).map(({ depth }) => depth)), levels);
  assert.equal(new Set(body.map(({ url }) => url)).size, size + 1);
  console.log(`${file}: ${size} rows are served in ${locale}, each at a URL of its own`);
}

async function checkBlog(platform, [file, tree, protectedId, figures]) {
  await run(platform, `wordpress/${file}`, '--tree', tree);
  const [pages, posts, comments, categories] = await Promise.all([
    nodesOf(platform, tree, ({ type, key }) => type === 'page' && /^wp:\d+$/.test(key)),
    nodesOf(platform, tree, ({ type }) => type === 'wp_post'),
    nodesOf(platform, tree, ({ type }) => type === 'wp_comment'),
    nodesOf(platform, 'categories', ({ key }) => key.startsWith(`wp:${tree}:`)),
  ]);
  const states = posts.map(({ status, publishAt }) =>
    status === 'published' ? 1 : publishAt ? 3 : 2,
  );
  const threads = perLevel(comments.map(({ depth }) => depth));
  const found = {
    pages: perLevel(pages.map(({ depth }) => depth)),
    posts: perLevel(states),
    comments: [comments.length, threads[0], threads.length],
    categories: perLevel(categories.map(({ depth }) => depth)),
  };
  // A post that was scheduled when the file was made is published once its day has come.
  if (found.posts.length === 2) found.posts = [found.posts[0] - 1, found.posts[1], 1];
  assert.deepEqual(found, figures);
  const { url } = posts.find(({ key }) => key === `wp:${protectedId}`);
  assert.equal(
    (await platform.api.get(`/api/web_response_by_path?site=${tree}&path=${url}`)).status,
    401,
  );
  assert.match(await run(platform, `wordpress/${file}`, '--tree', tree), /rows: \d+ unchanged\./);
  console.log(`${file}: ${pages.length} pages and ${posts.length} posts, with the known figures`);
}

for (const mode of modesOf('embedded')) {
  const platform = await RunningPlatform.start(mode);
  try {
    for (const blog of BLOGS) await checkBlog(platform, blog);
    for (const taxonomy of TAXONOMIES) await checkTaxonomy(platform, taxonomy);
  } finally {
    await platform.remove();
  }
}
