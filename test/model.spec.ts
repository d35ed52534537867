import { type Site, succeeded } from './support/api.js';
import { LOCALES, Model, randomCommands } from './support/model.js';
import { sharedPlatforms } from './support/platform.js';

async function expectTrees(site: Site, model: Model) {
  for (const locale of LOCALES) {
    expect(succeeded(await site.read(`?_locale=${locale}`))).toEqual(model.nested(locale));
  }
}

async function expectEverything(site: Site, model: Model) {
  await expectTrees(site, model);
  for (const locale of LOCALES) {
    for (const node of model.nodes) {
      const branch = await site.read(`?_locale=${locale}&root=${node.key}`);
      if (!model.isLive(node, locale)) {
        expect(branch.status).toBe(404);
        continue;
      }
      const expected = model.nested(locale, node);
      expect(branch.body).toEqual(expected);
      const children = await site.read(`/nodes/${node.id}/children?_locale=${locale}&limit=2`);
      expect(children.body.total).toBe(expected.childrenCount);
    }
  }

  for (const [url, holders] of model.holders) {
    const locale = url.startsWith('/de/') ? 'de' : 'en';
    const live = model.nodes.filter((node) => model.isLive(node, locale));
    const current = live.find((node) => model.urlOf(node, locale) === url);
    const { status, body } = await site.visit(url);
    if (current) {
      const { title, content } = current.in[locale]!.live!;
      expect(body.item).toMatchObject({ id: current.id, url, title, content });
      expect(body.redirect).toBeUndefined();
    } else if (status === 200) {
      const target = live.find(({ id }) => id === body.item.id)!;
      expect(body.redirect).toEqual({ status: 301, location: model.urlOf(target, locale) });
    } else {
      expect({ url, status, liveHolders: live.filter((node) => holders.has(node)).length }).toEqual(
        {
          url,
          status: 404,
          liveHolders: 0,
        },
      );
    }
  }
}

describe.each(sharedPlatforms())('random commands ($mode)', (platform) => {
  it.each(platform.mode === 'cluster' ? [1] : [3, 4])(
    'give what a plain model gives, before and after a rebuild (seed %i)',
    async (seed) => {
      const site = await platform.api.site();
      const model = new Model(site);
      const statuses = new Set();
      for (const [n, command] of randomCommands(seed, 200).entries()) {
        statuses.add(await model.run(command));
        if (n % 5 === 0) await expectTrees(site, model);
      }
      expect([...statuses]).toEqual(expect.arrayContaining([200, 201, 204, 409]));
      expect(model.holders.size).toBeGreaterThan(25);
      await expectEverything(site, model);
      const { differences } = succeeded(
        await platform.api.admin('GET', `/projection/${site.key}/differences`),
      );
      expect(differences).toEqual([]);

      expect(await platform.run('rebuild', '--tree', site.key)).toMatchObject({
        code: 0,
        stdout: `Rebuilt: ${site.key}\n`,
      });
      await expectEverything(site, model);
    },
  );
});
