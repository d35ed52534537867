import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Json, type Site, eventually, refusal, succeeded } from './support/api.js';
import { eventsOf, withLog } from './support/event-log.js';
import { modesOf, RunningPlatform, scratchFolder } from './support/platform.js';

describe.each(modesOf('embedded'))(
  'a platform that was down while time passed and its project changed (%s)',
  (mode) => {
    const folder = scratchFolder();
    const nodes: Json = {};
    let platform: RunningPlatform;
    let site: Site;

    const start = async (fields: Json, more = '') => {
      const types = JSON.stringify([{ key: 'note', fields }]);
      writeFileSync(
        join(folder, 'coppice.config.ts'),
        `export default { types: ${types}, ${more} };`,
      );
      platform = await RunningPlatform.start(mode, { folder });
    };

    beforeAll(async () => {
      await start({ kept: 'text_line', removed: 'text_line', retyped: 'text_line' });
      site = await platform.api.site();
      nodes.note = await site.page('Note', undefined, {
        type: 'note',
        fields: { kept: 'a', removed: 'b', retyped: '<img src=x onerror=x()>' },
      });
      await site.delete(await site.page('Trashed'));

      [nodes.due, nodes.past] = [await site.draft('Due'), await site.draft('Past')];
      const at = Date.now() + 3000;
      const [publishAt, unpublishAt] = [at, at + 1].map((time) => new Date(time).toISOString());
      succeeded(await site.admin('PUT', `/nodes/${nodes.due.id}/schedule`, { publishAt }));
      succeeded(
        await site.admin('PUT', `/nodes/${nodes.past.id}/schedule`, { publishAt, unpublishAt }),
      );
      await platform.stop();
      await eventually(() => expect(Date.now()).toBeGreaterThan(at));

      const late =
        "subscribers: { late: { handle({ data }) { throw new Error(data.action + ' by ' + data.actor) }, trees: ['" +
        site.key +
        "'], actions: ['publish'] } }";
      await start(
        {
          kept: 'text_line',
          retyped: 'text_editor',
          added: { type: 'text_line', mandatory: true },
        },
        `trash: { retentionDays: 0.00002 }, ${late}`,
      );
      site.api = platform.api;
    });
    afterAll(() => platform.remove());

    it('fires a missed schedule once, and shows no page whose time is over', async () => {
      await eventually(async () => expect(await site.urls()).toEqual(['/', '/note', '/due']));
      await eventually(async () =>
        expect((await site.node(nodes.past)).scheduleError).toContain('past its unpublishAt'),
      );
      const events = await withLog(platform, (log) => eventsOf(log, site.key));
      const fired = new Set(
        events
          .filter(({ data }) => data.actor === 'scheduler' && data.action === 'publish')
          .map(({ id }) => id),
      );
      expect(fired.size).toBe(1);
    });

    it('tells a new subscriber only of what happens from then on', async () => {
      await site.page('Fresh');
      const reasons = async () =>
        succeeded(await site.api.admin('GET', '/dead-letters'))._embedded.deadLetters.map(
          ({ reason }: Json) => reason,
        );
      await eventually(async () => expect(await reasons()).toContain('publish by admin'));
      expect(
        (await reasons()).filter((reason: string) => reason === 'publish by admin'),
      ).toHaveLength(1);
    });

    it('keeps the value of a removed field without serving it, and asks for a new mandatory one', async () => {
      const { item } = (await site.visit('/note')).body;
      expect([item.removed, item.retyped]).toEqual([undefined, '<img src="x" />']);
      expect(refusal(await site.try(nodes.note, 'publish'))).toEqual([400, 'fields.added']);
      const read = await site.node(nodes.note);
      const saved = await site.admin('PUT', `/nodes/${read.id}`, {
        ...read,
        fields: { ...read.fields, added: 'c' },
      });
      expect(saved.body.fields).toMatchObject({ kept: 'a', removed: 'b', added: 'c' });
    });

    it('removes what has been in the trash for the retention period', async () => {
      await eventually(async () =>
        expect((await site.admin('DELETE', '')).body.detail).toContain('holds 4 nodes'),
      );
      expect((await site.api.admin('GET', '/trash')).body.total).toBe(0);
    });
  },
);
