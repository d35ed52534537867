// Imports the Harmonized System into a platform, and compares with its known figures.
import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { createJiti } from 'jiti';

const { RunningPlatform, modesOf } = await createJiti(import.meta.url).import(
  '../test/support/platform.ts',
);

const file = resolve(process.argv[2], 'taxonomy/harmonized-system.csv');
const columns = [
  '--id-column',
  'hscode',
  '--parent-column',
  'parent',
  '--title-column',
  'description',
];

for (const mode of modesOf('embedded')) {
  const platform = await RunningPlatform.start(mode);
  try {
    const { code, stderr } = await platform.run(
      'import',
      file,
      '--tree',
      'customs',
      '--publish',
      ...columns,
    );
    assert.equal(code, 0, stderr);
    const { body: nodes } = await platform.api.get('/api/trees/customs?format=flat');
    const perLevel = [];
    for (const { depth } of nodes) perLevel[depth] = (perLevel[depth] ?? 0) + 1;
    assert.deepEqual(perLevel, [1, 1, 97, 1229, 5613]);
    assert.equal(new Set(nodes.map(({ url }) => url)).size, 6941);
    console.log(
      `${mode}: the 6,940 rows of the Harmonized System are served, each at a URL of its own`,
    );
  } finally {
    await platform.remove();
  }
}
