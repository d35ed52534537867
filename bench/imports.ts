import { mongo } from 'mongoose';
import type { Finding } from './finding.js';
import { benchReadModel } from './footprint.js';
import { atMost, median, megabytes, times } from './measure.js';
import type { Platform } from './platform.js';
import { requestsASecond } from './reads.js';

/** Needs a platform that has just started, since it reads the peak of its memory. */
export async function* benchImport(platform: Platform): AsyncGenerator<Finding> {
  await platform.plant('warm', 3000);
  const small = await platform.import('ten', 10_000);
  await platform.atRest('ten');
  const large = await platform.import('hundred', 100_000);
  const peak = platform.memory('VmHWM');
  await platform.atRest('hundred');

  yield atMost('Importing 100,000 rows until readable, against 10,000', large, small, 12);
  yield atMost(
    'The same, against a bare insertMany',
    large,
    await insertAgain(platform, 'hundred'),
    10,
  );
  yield {
    work: 'The peak memory of the importing process',
    measured: megabytes(peak),
    target: 'under 1 GB',
    met: peak < 1e9,
  };
  yield* await benchReadModel(platform, 'hundred', 100_000);
  yield await benchMeanwhile(platform);
}

/** The stored nodes, into a collection with no index but that of the ids. */
async function insertAgain({ mongodbUrl }: Platform, tree: string): Promise<number> {
  const client = await mongo.MongoClient.connect(mongodbUrl);
  try {
    const content = client.db('coppice_content');
    const trees = content.collection<{ _id: string; settings: { rootId: string } }>('trees');
    const rootId = (await trees.findOne({ _id: tree }))?.settings.rootId;
    const documents = await content.collection('nodes').find({ rootId }).toArray();
    const rounds: number[] = [];
    for (let round = 0; round < 3; round++) {
      const start = performance.now();
      await client.db('bench').collection('bare').insertMany(documents);
      rounds.push(performance.now() - start);
      await client.db('bench').dropDatabase();
    }
    return median(rounds);
  } finally {
    await client.close();
  }
}

async function benchMeanwhile(platform: Platform): Promise<Finding> {
  const page = `${platform.url}/api/web_response_by_path?site=warm&path=/page-0/page-1`;
  const alone = async (): Promise<number[]> => [
    await requestsASecond(page),
    await requestsASecond(page),
  ];
  await alone();
  const before = await alone();
  let isRunning = true;
  const importing = platform.import('meanwhile', 20_000).finally(() => (isRunning = false));
  const during: number[] = [];
  while (isRunning) during.push(await requestsASecond(page));
  const seconds = Math.round((await importing) / 1000);
  await platform.atRest('meanwhile');
  const usual = median([...before, ...(await alone())]);
  const mean = during.reduce((sum, rate) => sum + rate) / during.length;
  return {
    work: 'Pages of another tree during an import, against before and after',
    measured: `${times(mean / usual)} (worst two seconds ${times(Math.min(...during) / usual)}; 20,000 rows took ${seconds} s)`,
    target: 'at least 0.5×',
    met: mean / usual >= 0.5,
  };
}
