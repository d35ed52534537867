import { runChaos } from './chaos/run.js';

describe('a platform that is broken while it is in use', () => {
  it('keeps its promises', async () => {
    const faults = [
      'kill-content',
      'kill-tree',
      'freeze-content',
      'kill-kafka',
      'kill-mongodb',
      'kill-redis',
      'flush-redis',
      'rollback-redis',
    ];
    const { findings, writes } = await runChaos({ seed: 1, faults });
    expect(findings).toEqual({});
    expect(writes).toBeGreaterThan(200);
  }, 600_000);

  it('is found out when safeguards are removed', async () => {
    const without = ['idempotency', 'purges', 'realms', 'retries'];
    const { findings } = await runChaos({
      seed: 1,
      faults: [],
      without,
      mode: 'embedded',
      settleMs: 0,
    });
    expect(Object.keys(findings).sort()).toEqual([
      'leaks',
      'redis',
      'trees',
      'varnish',
      'webhooks',
      'writes',
    ]);
  });
});
