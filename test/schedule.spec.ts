import { type Json, type Site, eventually, refusal, succeeded } from './support/api.js';
import { eventsOf, withLog } from './support/event-log.js';
import { sharedPlatforms } from './support/platform.js';
import { flush, withRedis } from './support/redis.js';

const inMs = (ms: number) => new Date(Date.now() + ms).toISOString();

describe.each(sharedPlatforms('embedded'))('schedules ($mode)', (platform) => {
  let site: Site;
  beforeEach(async () => {
    site = await platform.api.site();
  });
  const schedule = ({ id }: Json, times: Json) => site.admin('PUT', `/nodes/${id}/schedule`, times);
  const statusOf = async (path: string) => (await platform.api.get(site.pagePath(path))).status;

  it('publishes and unpublishes once each, and never early', async () => {
    const node = await site.draft('Offer');
    const [publishAt, unpublishAt] = [inMs(700), inMs(4000)];
    expect(succeeded(await schedule(node, { publishAt, unpublishAt }))).toMatchObject({
      publishAt,
      status: 'draft',
    });

    await eventually(async () => expect(await statusOf('/offer')).toBe(200));
    await eventually(async () => expect(await statusOf('/offer')).toBe(404));
    const fired = (await withLog(platform, (log) => eventsOf(log, site.key))).filter(
      ({ data }) => data.actor === 'scheduler',
    );
    expect(fired.map(({ data }) => data.action)).toEqual(['publish', 'unpublish']);
    expect([fired[0].time >= publishAt, fired[1].time >= unpublishAt]).toEqual([true, true]);
    expect(await site.node(node)).toMatchObject({
      publishAt: null,
      unpublishAt: null,
      scheduleError: null,
    });
  });

  it('survives the loss of Redis, and leaves a cancelled one alone', async () => {
    const [cancelled, kept] = [await site.draft('Cancelled'), await site.draft('Kept')];
    await schedule(cancelled, { publishAt: inMs(2500) });
    await schedule(kept, { publishAt: inMs(2600) });
    await schedule(cancelled, { publishAt: null });
    await withRedis(platform, flush);

    await eventually(async () => expect(await statusOf('/kept')).toBe(200));
    expect((await site.node(cancelled)).status).toBe('draft');
    await eventually(async () => succeeded(await platform.api.get('/api/common_content')));
  });

  it('is cancelled by a decision against the draft', async () => {
    for (const steps of [['review', 'reject'], ['unpublish'], ['delete', 'undelete']]) {
      const node = await site.save(await site.page('Page'), { title: 'Draft' });
      await schedule(node, { publishAt: inMs(3600_000) });
      for (const step of steps) await (step === 'delete' ? site.delete(node) : site.do(node, step));
      expect([steps, (await site.node(node)).publishAt]).toEqual([steps, null]);
    }
  });

  it('says why it could not act', async () => {
    const node = await site.draft('Guarded', { tags: ['no-publish'] });
    expect(
      refusal(await schedule(node, { publishAt: inMs(2000), unpublishAt: inMs(1000) })),
    ).toEqual([400, 'unpublishAt']);
    expect(refusal(await schedule(node, { publishAt: 'tomorrow' }))).toEqual([400, 'publishAt']);
    await schedule(node, { publishAt: inMs(0) });
    await eventually(async () =>
      expect(await site.node(node)).toMatchObject({
        status: 'draft',
        publishAt: null,
        scheduleError: 'No publish in en.',
      }),
    );
  });
});
