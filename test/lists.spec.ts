import fc from 'fast-check';
import { protect } from './support/accounts.js';
import { type Json, type Site, refusal, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

const TAGS = ['oak', 'elm', 'ash'];

describe.each(sharedPlatforms('embedded'))('lists ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  /** What a visitor may list, in the order of the tree. */
  let rows: Json[];

  beforeAll(async () => {
    site = await api.site();
    rows = Array.from({ length: 240 }, (_, n) => ({
      id: `n${n}`,
      parent: n % 40 === 0 ? null : `n${n - (n % 40)}`,
      title: `Row ${(n * 7) % 240}`,
      type: n % 5 === 0 ? 'page' : 'showcase',
      tags: TAGS.filter((_, bit) => n & (1 << bit)),
      ...(n % 5 !== 0 &&
        n % 11 !== 0 && { rank: ((n * 13) % 240) - 100.5, day: `2030-01-${10 + (n % 20)}` }),
    }));
    expect((await site.import(JSON.stringify(rows))).error).toBeNull();
    await site.do({ id: 'n200' }, 'unpublish');
    await protect(site, { id: 'n160' });
    await site.save({ id: 'n7' }, { visible: false });
    rows = rows.slice(0, 160).filter(({ id }) => id !== 'n7');
  });

  const list = async (query: string) => succeeded(await site.read(`/nodes?${query}`));
  const keys = ({ _embedded }: Json) => _embedded.nodes.map(({ key }: Json) => key);

  it('give what a plain filter and sort give', async () => {
    const queries = fc.record(
      {
        scope: fc.constantFrom('parentId', 'branch'),
        type: fc.constantFrom('page', 'showcase'),
        tags: fc.subarray(TAGS, { minLength: 1 }),
        tagOperator: fc.constant('and'),
        from: fc.integer({ min: -110, max: 100 }),
        day: fc.constant('2030-01-13'),
        sortBy: fc.constantFrom('title', 'rank'),
        sortOrder: fc.constant('desc'),
        total: fc.boolean(),
        page: fc.integer({ min: 1, max: 4 }),
      },
      { requiredKeys: ['total', 'page'] },
    );
    const check = async ({ scope, from, day, ...asked }: Json) => {
      const { type, tags, tagOperator, sortBy, sortOrder, total, page } = asked;
      const keyOf = (row: Json) =>
        sortBy === 'title' ? Number(row.title.slice(4)) : sortBy ? row.rank : rows.indexOf(row);
      const matching = rows.filter(
        (row) =>
          (!scope || row.parent === 'n40') &&
          (!type || row.type === type) &&
          (!tags ||
            tags[tagOperator ? 'every' : 'some']((tag: string) => row.tags.includes(tag))) &&
          (from === undefined || row.rank >= from) &&
          (!day || row.day === day),
      );
      const ranked = matching
        .filter((row) => keyOf(row) !== undefined)
        .sort((a, b) => (keyOf(a) - keyOf(b)) * (sortOrder ? -1 : 1));
      const params = {
        ...asked,
        ...(scope && { [scope]: 'n40' }),
        'filter[rank][from]': from,
        'filter[day]': day,
        limit: 7,
      };
      const got = await list(
        new URLSearchParams(
          Object.entries<string>(params).filter(([, value]) => value !== undefined),
        ).toString(),
      );
      const wanted = ranked.slice(page * 7 - 7, page * 7).map(({ id }) => id);
      // Those without the value come last, in no order that is promised.
      expect(keys(got).slice(0, wanted.length)).toEqual(wanted);
      expect(keys(got)).toHaveLength(matching.slice(page * 7 - 7, page * 7).length);
      if (total) expect(got.total).toBe(matching.length);
    };
    await fc.assert(fc.asyncProperty(queries, check), { seed: 6, numRuns: 150 });
  });

  it('go by categories and dates of publishing, and forget a value that is replaced', async () => {
    const own = await api.site();
    const categories = await api.existing('categories');
    const [a, b] = [await categories.page('A'), await categories.page('B')];
    const first = await own.page('First', undefined, {
      type: 'showcase',
      fields: { topics: [a.id, b.id] },
    });
    const second = await own.page('Second', undefined, {
      type: 'showcase',
      fields: { topics: [a.id] },
    });
    const titles = async (query: string) =>
      succeeded(await own.read(`/nodes?${query}`))._embedded.nodes.map(({ title }: Json) => title);
    expect(await titles(`categories=${a.id}&sortBy=publishedAt&sortOrder=desc`)).toEqual([
      'Second',
      'First',
    ]);
    expect(await titles(`categories=${a.id},${b.id}&categoryOperator=and`)).toEqual(['First']);
    expect(await titles(`filter[publishedAt][from]=${second.publishedAt}`)).toEqual(['Second']);
    await own.save(second, { fields: { topics: [b.id] } });
    await own.republish(first, { fields: { topics: [a.id] } });
    expect(await titles(`categories=${b.id}`)).toEqual([]);
  });

  it('read a field as the asked type has it, and ask for one where types differ', async () => {
    const own = await api.site();
    for (const size of [9, 10, 100])
      await own.page('Weekly', undefined, { type: 'weekly', fields: { size } });
    const totals = [
      'type=weekly&filter[size][from]=9',
      'filter[open]=true,false',
      'filter[size]=9',
    ].map(async (query) => {
      const { status, body } = await own.read(`/nodes?${query}`);
      return body.total ?? status;
    });
    expect(await Promise.all(totals)).toEqual([3, 3, 400]);
  });

  it('refuse a filter that they cannot apply', async () => {
    for (const query of [
      'filter[secret]=a',
      'filter[nothing]=a',
      'filter[rank]=high',
      'filter[rank][near]=1',
      'sortBy=secret',
    ])
      expect([query, refusal(await site.read(`/nodes?${query}`))[0]]).toEqual([query, 400]);
    expect((await site.read('/nodes?branch=n160')).status).toBe(401);
  });

  it('are walked by a cursor, which misses nothing while the tree changes', async () => {
    const own = await api.site();
    await own.import(`id,parent\n${Array.from({ length: 25 }, (_, n) => `c${n},`).join('\n')}`);
    const seen: string[] = [];
    let run: Json;
    const next = async () => {
      run = succeeded(await own.read(`/cursor?limit=10${run ? `&cursor=${run.cursor}` : ''}`));
      seen.push(...keys(run));
    };
    await next();
    await own.delete({ id: 'c0' });
    await own.do({ id: 'c24' }, 'move', { parentId: 'c1' });
    await own.do({ id: 'c20' }, 'unpublish');
    while (!run.done) await next();
    await own.page('Late', undefined, { key: 'late' });
    await next();
    expect(seen).toEqual([
      null,
      ...Array.from({ length: 25 }, (_, n) => `c${n}`).filter((key) => key !== 'c20'),
      'late',
    ]);
  });
});
