import { editorOf, unique } from './support/accounts.js';
import { type Site, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('cluster'))('a write with an Idempotency-Key ($mode)', ({ api }) => {
  let site: Site;
  let key: Record<string, string>;
  beforeEach(async () => {
    site = await api.site();
    key = { 'idempotency-key': unique('key') };
  });
  const create = (body: object, as = site) => as.admin('POST', '/nodes', body, key);
  const total = async () => succeeded(await site.admin('GET', '/nodes')).total;

  it('takes effect once, and is answered alike, however often and however fast it comes', async () => {
    const replies = await Promise.all([1, 2, 3].map(() => create({ title: 'Once' })));
    replies.push(await create({ title: 'Once' }));
    const answers = replies.map(
      ({ status, text, headers }) => `${status} ${headers.get('coppice-revision')} ${text}`,
    );
    expect([replies[0].status, new Set(answers).size, await total()]).toEqual([201, 1, 1]);
    expect(replies[3].headers.get('idempotent-replayed')).toBe('true');
  });

  it('repeats a deletion, an import and a new token', async () => {
    const { id } = await site.page('Doomed');
    const requests: [string, string, unknown][] = [
      ['DELETE', `/trees/${site.key}/nodes/${id}`, undefined],
      ['POST', `/trees/${site.key}/imports`, 'id,parent\na,\n'],
      ['POST', '/tokens', { name: 'Once' }],
    ];
    for (const request of requests) {
      const headers = { 'idempotency-key': unique('key') };
      const [first, second] = [
        await api.admin(...request, headers),
        await api.admin(...request, headers),
      ];
      succeeded(first);
      expect([second.status, second.text, second.headers.get('location')]).toEqual([
        first.status,
        first.text,
        first.headers.get('location'),
      ]);
    }
  });

  it('refuses the key for another request, unless the first was refused', async () => {
    expect((await create({ title: 'Orphan', parentId: 'missing' })).status).toBeGreaterThanOrEqual(
      400,
    );
    succeeded(await create({ title: 'One' }));
    expect(await create({ title: 'Two' })).toMatchObject({
      status: 422,
      body: { type: expect.stringContaining('idempotency-key-reused') },
    });
    key = { 'idempotency-key': 'with spaces' };
    expect([(await create({ title: 'Three' })).status, await total()]).toEqual([400, 1]);
  });

  it("gives nobody another's answer", async () => {
    const { site: theirs } = await editorOf(site);
    const ids = [
      succeeded(await create({ title: 'Same' })).id,
      succeeded(await create({ title: 'Same' }, theirs)).id,
    ];
    expect(new Set(ids).size).toBe(2);
  });
});
