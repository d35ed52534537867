import { mongo } from 'mongoose';
import type { Finding } from './finding.js';
import { atMost, inTurns, ratio } from './measure.js';
import type { Platform } from './platform.js';

/** In `tree`, `n0` has 50,000 nodes, and the last node is a leaf. Both go back and forth. */
export async function benchMove(platform: Platform, tree: string): Promise<Finding[]> {
  const move = (key: string) => async (round: number) => {
    const parent = 50_001 + (round % 2);
    const moved = await platform.admin('POST', `/trees/${tree}/nodes/${key}/move`, {
      parentId: `n${parent}`,
    });
    const { url } = await platform.pageAfter(tree, moved);
    if (!url.includes(`/page-${parent}/`)) throw new Error(`${key} is still at ${url}.`);
  };
  const { branch, leaf } = await inTurns(200, { branch: move('n0'), leaf: move('n99999') });
  return [atMost('Moving 50,000 nodes until readable, against a leaf', branch, leaf, 2)];
}

export async function benchPublish(
  platform: Platform,
  small: string,
  large: string,
): Promise<Finding[]> {
  const publish = (tree: string, size: number) => async (round: number) => {
    const content = `<p>Edit ${performance.now()}</p>`;
    const path = `/trees/${tree}/nodes/n${(round * 7919) % size}?action=publish&force=true`;
    const page = await platform.pageAfter(
      tree,
      await platform.admin('PUT', path, { fields: { content } }),
    );
    if (page.content !== content) throw new Error(`${page.url} is stale.`);
  };

  const client = await mongo.MongoClient.connect(platform.mongodbUrl);
  const collection = (name: string): mongo.Collection<{ _id: number; n: number }> =>
    client.db('bench').collection(name);
  let inserted = 0;
  const threeWrites = (round: number): Promise<void> =>
    client.withSession((session) =>
      session.withTransaction(
        async () => {
          await collection('a').updateOne(
            { _id: 0 },
            { $inc: { n: 1 } },
            { session, upsert: true },
          );
          await collection('b').updateOne(
            { _id: 0 },
            { $set: { n: round } },
            { session, upsert: true },
          );
          await collection('c').insertOne({ _id: ++inserted, n: round }, { session });
        },
        { writeConcern: { w: 'majority' } },
      ),
    );

  try {
    const works = {
      small: publish(small, 1000),
      large: publish(large, 100_000),
      bare: threeWrites,
    };
    const rested = await inTurns(500, works, 10);
    const { large: ours } = await inTurns(400, { large: works.large });
    const { bare } = await inTurns(400, { bare: threeWrites });
    return [
      atMost(
        'Publish until readable at 100,000 nodes, against 1,000',
        rested.large,
        rested.small,
        1.5,
      ),
      atMost('The same, against a bare transaction of three writes', rested.large, rested.bare, 5),
      { work: 'The same, with each in a loop that never rests', measured: ratio(ours, bare) },
    ];
  } finally {
    await client.close();
  }
}
