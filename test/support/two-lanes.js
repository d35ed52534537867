import { readFileSync } from 'node:fs';
import jestRunner from 'jest-runner';
import { withSharedPlatforms } from './shared-platforms.js';

const TestRunner = jestRunner.default ?? jestRunner;

const shares = ({ path }) => readFileSync(path, 'utf8').includes('sharedPlatforms(');

/** The suites that share platforms take turns, since some flush Redis. All others run beside them. */
export default class TwoLanes extends TestRunner {
  async runTests(tests, watcher) {
    const inTurn = (lane) => super.runTests(lane, watcher, { serial: false });
    const [sharing, others] = [tests.filter(shares), tests.filter((test) => !shares(test))];
    const outcomes = await Promise.allSettled([
      sharing.length > 0 && withSharedPlatforms(() => inTurn(sharing)),
      others.length > 0 && inTurn(others),
    ]);
    const failure = outcomes.find(({ status }) => status === 'rejected');
    if (failure) throw failure.reason;
  }
}
