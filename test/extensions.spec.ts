import { type Json, type Site, eventually, refusal, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('cluster'))(
  "a project's own code and settings ($mode)",
  (platform) => {
    const { api } = platform;
    let site: Site;
    beforeEach(async () => {
      site = await api.site();
    });

    it('refuses an action by a guard, on every way to it', async () => {
      const node = await site.draft('Guarded', { tags: ['no-publish', 'no-delete'] });
      const replies = [
        await site.try(node, 'publish'),
        await site.admin('PUT', `/nodes/${node.id}?force=true&action=publish`, {
          title: 'Changed',
        }),
        await site.admin('DELETE', `/nodes/${node.id}`),
        await site.admin('POST', '/nodes?action=review', { title: 'x', tags: ['explosive'] }),
      ];
      expect(replies.map(({ status, body }) => `${status} ${body.detail}`)).toEqual([
        '409 No publish in en.',
        '409 No publish in en.',
        '409 No delete in null.',
        '409 A guard of the project failed: Bang',
      ]);
      expect(
        (await site.admin('POST', '/nodes?action=review', { title: 'x', tags: ['curt'] })).status,
      ).toBe(409);
      expect(await site.do(node, 'review')).toMatchObject({ title: 'Guarded', status: 'pending' });
    });

    it('tells a subscriber of events, and parks the one that it keeps failing on', async () => {
      const bad = await site.page('Bad', undefined, { tags: ['indigestible'] });
      const unwanted = await site.draft('Only saved', { tags: ['noted'] });
      const good = await site.page('Good', undefined, { tags: ['noted'] });
      const notes = async ({ id }: Json) =>
        succeeded(await api.admin('GET', `/trees/journal/nodes?search=${id}`))._embedded.nodes;

      await eventually(async () =>
        expect(await notes(good)).toMatchObject([
          { title: `${good.id} by admin`, changedBy: 'subscriber:journal' },
        ]),
      );
      expect(await notes(unwanted)).toEqual([]);
      expect(
        succeeded(await api.admin('GET', '/dead-letters?limit=100'))._embedded.deadLetters,
      ).toContainEqual(
        expect.objectContaining({
          group: 'subscriber-journal',
          key: bad.id,
          reason: 'Cannot digest this',
        }),
      );
    });

    it('runs a task as a job, and keeps its output, also when it fails', async () => {
      const run = async (titles: string[]) =>
        site.finished(
          succeeded(
            await api.admin('POST', '/tasks/plant/runs', { args: { tree: site.key, titles } }),
          ),
        );
      expect(await run(['Oak', 'Ash'])).toMatchObject({
        state: 'completed',
        output: ['Planted /oak', 'Planted /ash'],
      });
      const failed = await run(['Elm', '']);
      expect(failed).toMatchObject({
        state: 'failed',
        output: ['Planted /elm'],
        error: { detail: 'title: Must not be empty' },
      });

      expect(succeeded(await api.admin('GET', '/tasks/plant/runs?limit=1'))._embedded.runs).toEqual(
        [failed],
      );
      expect(succeeded(await api.admin('GET', '/tasks'))._embedded.tasks).toContainEqual({
        name: 'plant',
        title: 'Plant pages',
      });
      expect(
        await site.finished(succeeded(await api.admin('POST', '/tasks/hang/runs'))),
      ).toMatchObject({ state: 'failed', output: [expect.stringContaining('d: 1')] });
      expect((await api.admin('POST', '/tasks/constructor/runs')).status).toBe(404);
    });

    it("serves a site's settings over the global ones, and no password", async () => {
      const fields = { motto: 'Global', shop_url: 'https://shop.example', api_key: 'hunter2' };
      const { _hash } = succeeded(await api.admin('GET', '/settings'));
      const global = await api.admin('PUT', '/settings', { fields, _hash });
      await site.read();
      const served = async (reply: Json, locale = 'en') => {
        const path = `/api/common_content?site=${site.key}&_locale=${locale}`;
        await api.get(`${path}&minRevision=${reply.headers.get('coppice-revision')}`);
        return (await api.get(path)).body;
      };
      expect((await served(global)).settings).toEqual({
        motto: 'Global',
        shop_url: fields.shop_url,
      });

      const own = await api.admin('PUT', `/trees/${site.key}/settings`, {
        fields: { motto: 'Ours', main_color: '#00ff00' },
      });
      expect(await served(own)).toMatchObject({
        settings: { motto: 'Ours' },
        urls: { shop_url: fields.shop_url },
        colors: { main_color: '#00ff00' },
      });
      const german = await api.admin('PUT', `/trees/${site.key}/settings?locale=de&force=true`, {
        fields: { motto: 'Unser' },
      });
      expect((await served(german, 'de')).settings).toEqual({
        motto: 'Unser',
        main_color: '#00ff00',
        shop_url: fields.shop_url,
      });
      expect((await api.admin('DELETE', '/trees/settings/nodes/global')).status).toBe(409);

      expect((await api.admin('PUT', '/settings', { fields, _hash })).body.code).toBe(1103);
      expect(
        refusal(await api.admin('PUT', '/settings?force=true', { fields: { shop_url: 5 } })),
      ).toEqual([400, 'fields.shop_url']);
      expect((await api.get('/api/trees/settings/nodes/global')).status).toBe(404);
    });
  },
);
