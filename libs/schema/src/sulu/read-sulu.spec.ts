import {
  NAMESPACES,
  SITE,
  build,
  folderWith,
  removeFolders,
  save,
  template,
} from '../../test/support.js';

afterAll(removeFolders);

const PAGE = 'config/templates/pages/a.xml';

describe('a template', () => {
  it('gives all that a form needs', () => {
    const xml = template(
      'a',
      `<section name="main" colspan="8" visibleCondition="title != ''"><properties>
        <property name="size" type="single_select" mandatory="true" multilingual="false" colspan="6" disabledCondition="true">
          <meta><title lang="de">Größe</title><title>app.shirt_size</title><info_text lang="en">Help</info_text></meta>
          <params>
            <param name="default_value" value="m"/>
            <param name="values" type="collection"><param name="m"><meta><title lang="en">Medium</title></meta></param></param>
          </params>
          <tag name="sulu.search.field" role="description"/>
        </property>
      </properties></section>
      <block name="blocks" default-type="b" minOccurs="0" maxOccurs="2"><types>
        <type name="own"><properties><property name="n" type="number"/></properties></type>
        <type ref="b"/>
      </types></block>`,
      `<view>pages/a</view><cacheLifetime type="expression">@daily</cacheLifetime>
      <schema><properties><property name="no-field"/></properties></schema>`,
    );
    const folder = folderWith({
      [PAGE]: Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml}`, 'latin1'),
      'config/templates/blocks/b.xml': `\ufeff${template('b', '<block name="more"><types><type ref="b"/></types></block>')}`,
    });
    const { schema, summaries, errors } = build({}, { folder });

    expect(errors).toEqual([]);
    expect(summaries).toMatchObject([
      { kind: 'page', key: 'a', properties: 2 },
      { kind: 'block', key: 'b', properties: 0 },
    ]);
    expect(schema.describe()[1]).toMatchObject({
      view: 'pages/a',
      cacheLifetime: { cron: '@daily' },
      layout: [
        { name: 'main', colspan: 8, visibleCondition: "title != ''", layout: ['size'] },
        'blocks',
      ],
      properties: [
        {
          title: { de: 'Größe', en: 'Shirt size' },
          info: { en: 'Help' },
          mandatory: true,
          multilingual: false,
          colspan: 6,
          disabledCondition: 'true',
          search: { role: 'description' },
          params: { values: [{ name: 'm', title: { en: 'Medium' } }] },
        },
        { defaultType: 'b', maxOccurs: 2, types: [{ name: 'own', layout: ['n'] }, { ref: 'b' }] },
        { name: 'seo' },
        { name: 'navContexts' },
      ],
    });
    expect(save(schema.typeIn(SITE, 'a')!, {})).toEqual({ size: 'm' });
  });

  it.each([
    ['<property name="a" type="date" mandatory="yes"/>', 2, '"mandatory" must be true or false'],
    ['\n<property name="a" type="date" visibleCondition="a =="/>', 3, 'The visibleCondition'],
    [
      '<property name="a" type="text_line"><params>\n<param name="pattern" value="["/></params></property>',
      3,
      'The param "pattern"',
    ],
    [
      '<block name="a"><types>\n<type ref="x"/></types></block>',
      3,
      'The global block "x" is missing',
    ],
    [
      '<block name="a"><types><type name="x" ref="x"/></types></block>',
      2,
      '<type> takes a "name" or a "ref"',
    ],
    ['<proprety/>', 2, '<proprety> is not'],
    ['\n\n<property name="a" type=date/>', 4, 'The XML is not well-formed'],
    ['\n<property name="a" type="date">', 3, 'The XML is not well-formed'],
  ])('with %j has an error on line %i, and the others still load', (properties, line, cause) => {
    const folder = folderWith({
      [PAGE]: template('a', properties),
      'config/templates/snippets/b.xml': template('b', ''),
    });
    const { errors, summaries } = build({}, { folder });
    expect(errors).toEqual([expect.stringContaining(`${PAGE}:${line}: ${cause}`)]);
    expect(summaries.map(({ key }) => key)).toEqual(['b']);
  });

  it('is found outside config/ too, among XML of other purposes', () => {
    const folder = folderWith({
      'page/a.xml': template('a', ''),
      'pages/sitemap.xml': '<urlset>',
      'admin/config/templates/articles/b.xml': template('b', ''),
    });
    expect(build({}, { folder })).toMatchObject({
      errors: [],
      summaries: [
        { kind: 'article', key: 'b' },
        { kind: 'page', key: 'a' },
      ],
    });
  });
});

describe('a form and a list', () => {
  const field = (name: string, entity = 'Talk', joins = '') =>
    `<field-name>${name}</field-name><entity-name>${entity}</entity-name>${joins}`;
  const folder = folderWith({
    'config/forms/talk_details.xml': `<form ${NAMESPACES}><key>talk_details</key><properties>
      <property name="name" type="text_line"/><property name="room" type="text_line"/>
      <property name="next" type="single_talk_selection"/>
    </properties></form>`,
    'config/lists/talks.xml': `<list><key>talks</key><properties>
      <property name="id" translation="sulu_admin.id">${field('id')}</property>
      <property name="label" visibility="always" searchability="yes">${field('name', 'TalkTranslation', '<joins ref="t"/>')}</property>
      <property name="speaker" visibility="yes" sortable="false">${field('name', 'Speaker', '<joins ref="s"/>')}</property>
      <concatenation-property name="where" glue=", "><field>${field('name')}</field><field>${field('room')}</field></concatenation-property>
    </properties></list>`,
  });

  it('become a collection by their names', () => {
    const { schema, errors, warnings } = build({}, { folder });
    expect([...errors, ...warnings]).toEqual([]);
    expect(schema.collections.get('talks')).toMatchObject({
      types: [{ key: 'talk_details' }],
      titleFields: ['name'],
      columns: [
        { name: 'id', fields: [], title: { en: 'Id' }, shownByDefault: false, searchable: false },
        { name: 'label', fields: ['name'], shownByDefault: true, searchable: true, sortable: true },
        { name: 'speaker', fields: [], shownByDefault: true, sortable: false },
        { name: 'where', fields: ['name', 'room'], glue: ', ' },
      ],
    });
  });

  it('become a declared collection instead', () => {
    const collections = [{ key: 'agenda', form: 'talk_details', list: 'talks' }];
    const { schema } = build({ collections }, { folder });
    expect(schema.collections.has('talks')).toBe(false);
    expect(schema.collections.get('agenda')?.columns).toHaveLength(4);
  });
});
