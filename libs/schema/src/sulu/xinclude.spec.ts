import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import {
  NAMESPACES,
  SITE,
  build,
  folderWith,
  removeFolders,
  template,
} from '../../test/support.js';

afterAll(removeFolders);

const PAGE = 'config/templates/pages/a.xml';
const PREFIX = 'xmlns(s=http://schemas.sulu.io/template/template)';

const property = (name: string) => `<property ${NAMESPACES} name="${name}" type="number"/>`;
const properties = (inner: string) => `<properties ${NAMESPACES}>${inner}</properties>`;
const childrenOf = (href: string) => `<xi:include href="${href}" xpointer="xpointer(/*/*)"/>`;

const OF_EVERY_PAGE = ['seo', 'navContexts'];

function read(folder: string) {
  const { schema, errors, warnings } = build({}, { folder });
  const names = schema
    .typeIn(SITE, 'a')
    ?.properties.map(({ name }) => name)
    .slice(0, -OF_EVERY_PAGE.length);
  return { names, findings: [...errors, ...warnings] };
}

describe('XInclude', () => {
  it('takes whole files and pointers, each relative to the file that asks', () => {
    const folder = folderWith({
      [PAGE]: template(
        'a',
        `<xi:include href="one%20file.xml"/>
        <xi:include href="../parts/all.xml" xpointer="${PREFIX}xpointer(/s:none) xpointer(//s:property[not(@name='skip')])"/>
        <xi:include href="../parts/all.xml" xpointer="element(/1/1)"/>`,
      ),
      'config/templates/pages/one file.xml': property('one'),
      'config/templates/parts/all.xml': properties(
        `${property('skip')}<xi:include href="deep/two.xml"/>`,
      ),
      'config/templates/parts/deep/two.xml': property('two'),
    });
    expect(read(folder)).toEqual({ names: ['one', 'two', 'skip'], findings: [] });
  });

  it('takes a part of the same file', () => {
    const include = `<xi:include xpointer="${PREFIX}xpointer(//s:spare/*)"/>`;
    const folder = folderWith({
      [PAGE]: template('a', include, `<spare>${property('own')}</spare>`),
    });
    expect(read(folder)).toEqual({ names: ['own'], findings: [] });
  });

  it('falls back where a file is missing or a pointer finds nothing', () => {
    const folder = folderWith({
      [PAGE]: template(
        'a',
        `<xi:include href="none.xml"><xi:fallback>${property('spare')}</xi:fallback></xi:include>
        <xi:include href="../b.xml" xpointer="xpointer(/none)"><xi:fallback/></xi:include>`,
      ),
      'config/templates/b.xml': property('b'),
    });
    expect(read(folder)).toEqual({ names: ['spare'], findings: [] });
  });

  it.each([
    ['href="none.xml"', 'The included file "none.xml" is missing'],
    ['href="../b.xml" xpointer="xpointer(/none)"', 'The xpointer finds nothing'],
    ['href="../b.xml" xpointer="xpointer(/*[)"', 'The xpointer is broken'],
    ['href="../b.xml" xpointer="xpointer(/*"', 'The xpointer is broken'],
    ['href=".."', '"config/templates" cannot be read'],
  ])('names the line of an include with %s', (attributes, cause) => {
    const folder = folderWith({
      [PAGE]: template('a', `<xi:include ${attributes}/>`),
      'config/templates/b.xml': property('b'),
    });
    expect(read(folder).findings).toEqual([expect.stringContaining(`${PAGE}:2: ${cause}`)]);
  });

  it('names the included file and its line for an error in there', () => {
    const folder = folderWith({
      [PAGE]: template('a', childrenOf('../b.xml')),
      'config/templates/b.xml': properties('\n\n\n<property name="b"/>'),
    });
    expect(read(folder).findings).toEqual(['config/templates/b.xml:4: <property> needs a "type".']);
  });
});

describe('a file outside the project', () => {
  const outside = folderWith({ 'b.xml': property('outside'), 'page.xml': template('a', '') });
  const file = join(outside, 'b.xml');
  const upwards = `${'../'.repeat(20)}${file.slice(1)}`;

  it.each([
    ['..', upwards],
    ['escaped ..', upwards.replaceAll('..', '%2e%2e')],
    ['an absolute path', file],
    ['a file URL', `file://${file}`],
    ['a link to it', 'file.link'],
    ['a link to its folder', 'folder.link/b.xml'],
  ])('is not included by %s, fallback or not', (_way, href) => {
    for (const parse of ['xml', 'text']) {
      const include = `<xi:include href="${href}" parse="${parse}"><xi:fallback/></xi:include>`;
      const folder = folderWith({ [PAGE]: template('a', include) });
      symlinkSync(file, join(folder, PAGE, '../file.link'));
      symlinkSync(outside, join(folder, PAGE, '../folder.link'));
      expect(read(folder)).toEqual({
        names: undefined,
        findings: [expect.stringMatching(/a\.xml:2: .* outside the project's folder/)],
      });
    }
  });

  it('is not read as a template through a link', () => {
    const folder = folderWith({ 'config/templates/pages/.keep': '' });
    symlinkSync(join(outside, 'page.xml'), join(folder, PAGE));
    expect(read(folder).findings).toEqual([expect.stringContaining('outside')]);
  });

  it('is not read as an entity', () => {
    const doctype = `<!-- <!DOCTYPE> -->\n<!DOCTYPE template [<!ENTITY e SYSTEM "file://${file}">]>`;
    const folder = folderWith({ [PAGE]: doctype + template('a', '&e;') });
    expect(read(folder).findings).toEqual([
      expect.stringContaining(`${PAGE}:2: A DOCTYPE is refused`),
    ]);
  });
});

describe('includes without end', () => {
  it('are refused as a loop', () => {
    const folder = folderWith({
      [PAGE]: template('a', childrenOf('../../b.xml')),
      'config/b.xml': properties(childrenOf('c.xml')),
      'config/c.xml': properties(childrenOf('b.xml')),
    });
    expect(read(folder).findings).toEqual([
      'config/c.xml:1: The includes form a loop: config/b.xml > config/c.xml > config/b.xml',
    ]);
  });

  it('are refused within one file', () => {
    const folder = folderWith({ [PAGE]: template('a', '<xi:include xpointer="xpointer(/*)"/>') });
    expect(read(folder).findings).toEqual([expect.stringContaining('form a loop')]);
  });

  it.each([
    ['elements', property('leaf')],
    ['text', properties('a'.repeat(1_000_000))],
  ])('are refused when they multiply %s', (_what, leaf) => {
    const levels = Array.from({ length: 12 }, (_, level) => [
      `config/${level}.xml`,
      properties(`<xi:include href="${level + 1}.xml"/>`.repeat(10)),
    ]);
    const folder = folderWith({
      [PAGE]: template('a', childrenOf('../../0.xml')),
      ...Object.fromEntries(levels),
      'config/12.xml': leaf,
    });
    expect(read(folder).findings).toEqual([expect.stringContaining('too large')]);
  });
});
