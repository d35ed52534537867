import { defineConfig, defineType } from 'coppice';
import * as delivery from './delivery.js';
import * as site from './site.js';

const article = defineType({
  key: 'article',
  fields: {
    lead: { type: 'text_line', mandatory: true, search: 'description' },
    body: { type: 'text_editor', search: true },
    price: { type: 'number', multilingual: false },
    badge: { type: 'text_line', multilingual: false, params: { default_value: 'NEW' } },
    url: 'resource_locator',
    notes: 'markdown',
    secret: 'password',
    external: 'checkbox',
    source: { type: 'url', mandatory: true, visibleCondition: 'external == true' },
    related: 'page_selection',
    event: 'single_event_selection',
    parts: {
      type: 'block',
      maxOccurs: 3,
      types: { quote: { fields: { text: { type: 'text_line', mandatory: true, search: true } } } },
    },
  },
});

const event = defineType({
  key: 'event',
  fields: { name: 'text_line', town: 'text_line', seats: 'number', day: 'date', free: 'checkbox' },
});

const story = defineType({
  key: 'story',
  fields: {
    lead: { type: 'text_line', mandatory: true },
    sponsored: 'checkbox',
    sponsor: { type: 'text_line', visibleCondition: 'sponsored == true' },
    shade: 'color',
    chapters: {
      type: 'block',
      types: {
        chapter: {
          fields: {
            heading: 'text_line',
            figures: {
              type: 'block',
              types: {
                figure: {
                  fields: {
                    caption: { type: 'text_line', mandatory: true },
                    image: 'single_media_selection',
                  },
                },
              },
            },
          },
        },
      },
    },
  },
});

export default defineConfig({
  admin: { module: 'admin.js' },
  types: [
    article,
    { key: 'blog', childTypes: ['article'], fields: {} },
    {
      key: 'teaser',
      kind: 'block',
      title: 'Teaser',
      fields: { text: { type: 'text_editor', search: true } },
    },
    ...delivery.types,
    story,
    { key: 'sampler', view: 'views/sampler', fields: { notes: 'markdown' } },
    { key: 'faulty', fields: {} },
    { key: 'boxed', kind: 'block', fields: {} },
  ],
  collections: [
    {
      key: 'events',
      types: [event],
      titleFields: ['name'],
      columns: [
        { name: 'town', searchable: true },
        { name: 'place', fields: ['name', 'town'], glue: ' in ' },
      ],
    },
    { key: 'journal', types: [{ key: 'entry', fields: {} }] },
  ],
  settings: {
    global: { fields: { motto: 'text_line', shop_url: 'url', api_key: 'password' } },
    site: { fields: { motto: 'text_line', main_color: 'color' } },
  },
  ...delivery.extensions,
  ...site.extensions,
  guards: [
    ({ action, node, locale }) => {
      if (node.tags.includes('curt')) return false;
      if (node.tags.includes('explosive')) throw new Error('Bang');
      if (node.tags.includes(`no-${action}`)) return `No ${action} in ${locale}.`;
    },
  ],
  subscribers: {
    journal: {
      actions: ['publish'],
      async handle({ data }, { nodes }) {
        if (!('node' in data) || !('tags' in data.node)) return;
        if (data.node.tags.includes('indigestible')) throw new Error('Cannot digest this');
        if (data.node.tags.includes('noted'))
          await nodes.create('journal', { title: `${data.node.id} by ${data.actor}` });
      },
    },
  },
  security: {
    contexts: { shop: 'The shop' },
    signOn: [
      { domains: ['staff.example'], defaultRole: 'Newcomer' },
      { domains: ['partner.example'] },
    ].map((provider) => ({
      ...provider,
      issuer: `http://127.0.0.1:${process.env.SIGN_ON_PORT ?? 1}`,
      clientId: 'coppice',
      clientSecret: 'a secret for tests',
    })),
  },
  tasks: {
    till: { context: 'shop', run: ({ can, log }) => log(`May edit: ${can('shop', 'edit')}`) },
    hang: {
      timeoutSeconds: 0.1,
      run: ({ log }) => new Promise(() => log({ a: { b: { c: { d: 1 } } } })),
    },
    plant: {
      title: 'Plant pages',
      async run({ args, log, nodes }) {
        for (const title of args.titles as string[]) {
          log(
            `Planted ${(await nodes.create(args.tree as string, { title }, { action: 'publish' })).url}`,
          );
        }
      },
    },
  },
  trash: {
    handlers: {
      invoices: {
        form: { folder: { type: 'text_line', mandatory: true } },
        store: ({ number }) => ({
          resourceId: `${number}`,
          title: `Invoice ${number}`,
          data: { number },
        }),
        restore({ data }, { folder }) {
          if (folder === 'full') throw new Error(`No room for invoice ${data.number}`);
        },
        remove({ resourceId }) {
          if (resourceId === 'audited') throw new Error('Must be kept');
        },
      },
    },
  },
});
