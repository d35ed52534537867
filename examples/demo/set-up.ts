import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { SetUp } from 'coppice';

interface Node {
  id: string;
}

/** By file: its alt texts, and the keys of the nodes that show it. */
const IMAGES: Record<string, [en: string, de: string, ...keys: string[]]> = {
  wood: [
    'Hazel stools on a hillside',
    'Haselstöcke an einem Hang',
    'first-cut',
    'trees',
    'card-trees',
  ],
  brook: [
    'A brook between trees',
    'Ein Bach zwischen Bäumen',
    'baskets',
    'visit',
    'brook-trail',
    'card-visit',
  ],
  autumn: ['The wood in autumn', 'Der Wald im Herbst', 'charcoal', 'ridge-trail', 'card-about'],
  night: ['The wood under the moon', 'Der Wald im Mondlicht', 'dormice'],
};

const COMMENTS = [
  ['first-cut', null, 'The first cut', ''],
  ['low', 'first-cut', 'A visitor', 'Why do you cut so close to the ground?'],
  ['low-answer', 'low', 'The warden', 'New shoots root better from a low stool.'],
  ['low-thanks', 'low-answer', 'A visitor', 'Thank you. We will come and look in spring.'],
  ['poles', 'first-cut', 'A gardener', 'Will there be bean poles for sale this year?'],
];

/** Adds what the CSV files cannot hold. Each step may run again, should an earlier start have been cut short. */
export async function setUp({ admin, folder }: SetUp): Promise<void> {
  const find = (tree: string, key: string): Promise<Node | undefined> =>
    admin<Node>('GET', `/trees/${tree}/nodes/${key}`).catch(() => undefined);
  const save = (tree: string, ref: string, changes: object, locale = 'en'): Promise<Node> =>
    admin('PUT', `/trees/${tree}/nodes/${ref}?force=true&action=publish&locale=${locale}`, changes);
  const create = async (tree: string, key: string, node: object): Promise<Node> =>
    (await find(tree, key)) ??
    admin('POST', `/trees/${tree}/nodes?action=publish`, { key, ...node });

  for (const [name, [en, de, ...keys]] of Object.entries(IMAGES)) {
    const bytes = await readFile(join(folder, 'content', `${name}.jpg`));
    const { id } =
      (await find('media', name)) ?? (await admin<Node>('POST', `/media?name=${name}.jpg`, bytes));
    await save('media', id, { key: name, fields: { alt: en } });
    await save('media', id, { title: name, fields: { alt: de } }, 'de');
    for (const key of keys) await save('demo', key, { fields: { image: { id } } });
  }

  const { rootId } = await admin<{ rootId: string }>('GET', '/trees/demo');
  const image = { id: (await find('media', 'wood'))?.id };
  await save('demo', rootId, {
    type: 'home',
    fields: { image, lead: 'An old wood, cut by hand and open to all.' },
  });
  await save(
    'demo',
    rootId,
    { fields: { lead: 'Ein alter Wald, von Hand geschlagen und für alle offen.' } },
    'de',
  );
  for (const key of ['visit', 'trees', 'about'])
    await save('demo', `card-${key}`, { fields: { page: (await find('demo', key))?.id } });

  for (const [key, parentId, title, text] of COMMENTS)
    await create('comments', key ?? '', { title, fields: { text }, ...(parentId && { parentId }) });

  const onPhones = [{ conditions: [{ type: 'device', value: 'smartphone' }] }];
  await create('audiences', 'phones', {
    title: 'On a phone',
    fields: { site: 'demo', rules: onPhones },
  });
  await save('demo', 'on-the-way', { fields: { display: { groups: ['phones'] } } });

  const { total } = await admin<{ total: number }>('GET', '/realms?tree=demo');
  const realm = {
    name: 'Members (the password is “hazel”)',
    type: 'plain_password',
    password: 'hazel',
  };
  if (total === 0)
    await admin('POST', '/realms', {
      ...realm,
      tree: 'demo',
      nodeId: 'members',
      behaviour: 'deny',
    });
}
