import { readFileSync } from 'node:fs';
import jestRunner from 'jest-runner';
import { withSharedPlatform } from './shared-platforms.js';

const TestRunner = jestRunner.default ?? jestRunner;

function needOf({ path }) {
  const text = readFileSync(path, 'utf8');
  if (text.includes('sharedCluster(')) return 'both';
  if (!text.includes('sharedPlatforms(')) return 'own';
  const mayNeedCluster =
    process.env.TEST_BOTH_MODES || /sharedPlatforms\((?!'embedded')/.test(text);
  return mayNeedCluster ? 'both' : 'embedded';
}

/** The suites that share platforms take turns, since some flush Redis. All others run beside them. */
export default class TwoLanes extends TestRunner {
  async runTests(tests, watcher) {
    const [own, embedded, both] = ['own', 'embedded', 'both'].map((need) =>
      tests.filter((test) => needOf(test) === need),
    );
    const inTurn = (lane) => lane.length > 0 && super.runTests(lane, watcher, { serial: false });
    // An idle cluster costs a third of a core, so it is up only for its own suites.
    const sharing = async () => {
      await inTurn(embedded);
      if (both.length > 0) await withSharedPlatform('cluster', () => inTurn(both));
    };
    const outcomes = await Promise.allSettled([
      own.length < tests.length && withSharedPlatform('embedded', sharing),
      inTurn(own),
    ]);
    const failure = outcomes.find(({ status }) => status === 'rejected');
    if (failure) throw failure.reason;
  }
}
