import { Redis } from 'ioredis';
import { mongo } from 'mongoose';
import { Catalog, CatalogRound, LiveTree } from '#read-model';
import type { Finding } from './finding.js';
import { inTurns, ms, times } from './measure.js';
import { type Platform, fetchOk } from './platform.js';
import { requestsASecond } from './reads.js';

const [NODES, SITES] = [10_000, 1000];

/** The costs that docs/scaling.md works with, on an embedded platform that has just started. */
export async function* benchSites(platform: Platform): AsyncGenerator<Finding> {
  await platform.plant('site', NODES);
  await fetchOk(`${platform.url}/api/search?site=site&q=page`);
  yield* await storage(platform);

  const page = `${platform.url}/api/web_response_by_path?site=site&path=/page-0/page-1`;
  await requestsASecond(page);
  const alone = await requestsASecond(page);
  for (let n = 1; n < SITES; n++)
    await platform.admin('POST', '/trees', { key: `site-${n}`, hosts: [`${n}.example`] });
  await platform.atRest('site');
  yield {
    work: 'A hot page beside 1,000 sites, against alone',
    measured: times((await requestsASecond(page)) / alone),
  };

  const redis = new Redis(platform.redisUrl);
  const round = new CatalogRound(new Catalog(redis));
  const { check } = await inTurns(40, {
    async check() {
      const { trees } = await round.step([...Array(12).keys()]);
      await Promise.all([...trees.keys()].map((tree) => new LiveTree(redis, tree).state()));
    },
  }).finally(() => redis.disconnect());
  yield { work: 'One check of Redis by a projector that has 1,000 trees', measured: ms(check) };
}

async function storage({ mongodbUrl }: Platform): Promise<Finding[]> {
  const client = await mongo.MongoClient.connect(mongodbUrl);
  await client.db('admin').command({ fsync: 1 });
  const findings = ['content', 'search', 'events'].map(async (owner) => {
    const { dataSize, indexSize } = (await client.db(`coppice_${owner}`).stats()) as Record<
      'dataSize' | 'indexSize',
      number
    >;
    const [data, indexes] = [dataSize, indexSize].map((bytes) => Math.round(bytes / NODES));
    return {
      work: `Bytes for each node in coppice_${owner}`,
      measured: `${data} uncompressed, and ${indexes} of indexes`,
    };
  });
  return Promise.all(findings).finally(() => client.close());
}
