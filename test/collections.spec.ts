import { type Json, type Site, refusal, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('collections ($mode)', (platform) => {
  const { api } = platform;
  let events: Site;
  let folder: Json;
  const list = (query: string) => events.admin('GET', `/nodes?parentId=${folder.id}&${query}`);
  const titles = async (query = '') =>
    succeeded(await list(query))._embedded.nodes.map(({ title }: Json) => title);

  beforeAll(async () => {
    await api.site();
    events = await api.existing('events');
    folder = await events.page('Season');
    for (const fields of [
      { name: 'Fair', town: 'Zürich', seats: 100, day: '2030-05-01', free: true },
      { name: 'ball', town: 'Örebro', seats: 20, day: '2030-06-15' },
      { name: 'Concert', town: 'Paris', seats: 9, day: '2030-06-30', free: false },
      { name: 'Debate' },
    ]) {
      await events.draft(undefined as never, { parentId: folder.id, fields }, 'action=publish');
    }
  });

  it('come built in, in the locales of the sites', async () => {
    const { collections } = succeeded(await api.admin('GET', '/collections'))._embedded;
    expect(collections.map(({ key }: Json) => key).sort()).toEqual([
      'accounts',
      'audiences',
      'categories',
      'contacts',
      'events',
      'journal',
      'media',
      'redirects',
      'snippets',
      'tags',
    ]);
    await api.site({ locales: ['en', 'sv'] });
    const [accounts, contacts] = [await api.existing('accounts'), await api.existing('contacts')];
    const account = await accounts.draft('Sawmill');
    const fields = { firstName: 'Test', lastName: 'Contact', account: account.id };
    const contact = await contacts.draft(undefined as never, { fields }, 'action=publish');
    expect(contact).toMatchObject({ title: 'Test Contact', type: 'contact', url: null });
    await contacts.republish(contact, { fields: { position: 'Sågare' } }, 'sv');
    expect((await contacts.read(`/nodes/${contact.id}?_locale=sv`)).body).toMatchObject({
      ...fields,
      // It is a draft.
      account: null,
      position: 'Sågare',
    });
    expect((await contacts.admin('DELETE', '?force=true')).status).toBe(409);
  });

  it('show the declared columns, or the chosen ones', async () => {
    expect((await list('limit=1')).body._embedded.nodes[0]).toMatchObject({
      town: 'Zürich',
      place: 'Fair in Zürich',
    });
    const [row] = (await list('limit=1&fields=seats,unknown')).body._embedded.nodes;
    expect([row.seats, row.town, row.fields]).toEqual([100, undefined, undefined]);
  });

  it.each([
    ['sortBy=title', ['ball', 'Concert', 'Debate', 'Fair']],
    ['sortBy=town', ['ball', 'Concert', 'Fair', 'Debate']],
    ['sortBy=seats&sortOrder=desc&limit=3', ['Fair', 'ball', 'Concert']],
    ['search=örebro', ['ball']],
    ['search=r&searchFields=name', ['Fair', 'Concert']],
    ['filter[seats][gt]=9&filter[seats][lt]=100', ['ball']],
    ['filter[day][from]=2030-06-01&filter[day][to]=2030-06-30', ['ball', 'Concert']],
    ['filter[day]=2030-06-15', ['ball']],
    ['filter[createdAt][gt]=2020-01-01&filter[publishedState]=draft', []],
    ['filter[free]=false', ['ball', 'Concert', 'Debate']],
    ['filter[town]=Paris,Zürich', ['Fair', 'Concert']],
    ['filter[town][eq]={"$ne":null}', []],
    ['limit=3&page=2', ['Debate']],
    ['limit=1&page=4&sortOrder=desc', ['Fair']],
  ])('list %s', async (query, expected) => {
    expect(await titles(query)).toEqual(expected);
  });

  it.each([
    'filter[seats][gt]=many',
    'filter[nothing]=1',
    'filter[town][$ne]=x',
    'filter=x',
    'sortBy=$where',
  ])('refuse %s', async (query) => {
    expect(refusal(await list(query))).toEqual([400, query.split('=')[0]]);
  });

  it('keep a manual order, and go on after an entry', async () => {
    const [fair, , concert] = succeeded(await list(''))._embedded.nodes;
    await events.do(concert, 'move', { before: fair.id });
    expect(await titles()).toEqual(['Concert', 'Fair', 'ball', 'Debate']);
    expect(await titles(`after=${fair.id}&limit=1`)).toEqual(['ball']);
    expect((await events.save(fair, { fields: { name: 'Market' } })).title).toBe('Market');
  });
});
