import { folderWith, removeFolders, template } from '../../schema/test/support.js';
import { ProjectError, checkProject, loadProject } from './index.js';

afterAll(removeFolders);

const CONFIG = 'coppice.config.ts';

async function errorsOf(files: Record<string, string>): Promise<string[]> {
  const { errors } = await checkProject(folderWith(files));
  return errors.map(({ file, line, message }) => `${file}:${line}: ${message}`);
}

describe('a project', () => {
  it('is empty where nothing is declared', async () => {
    const { trees, warnings, extensions, schema } = await loadProject(folderWith({}));
    expect([trees, warnings, extensions.guards]).toEqual([[], [], []]);
    expect([...schema.collections.keys()]).toEqual([
      'snippets',
      'media',
      'redirects',
      'audiences',
      'categories',
      'tags',
      'contacts',
      'accounts',
    ]);
  });

  it('imports "coppice" without having installed it', async () => {
    const folder = folderWith({
      [CONFIG]: `import { defineConfig, defineType, z } from 'coppice';
        const review = defineType({ key: 'review', fields: { stars: 'rating',
          extra: 'mystery' } });
        export default defineConfig({
          trees: [{ key: 'shop' }],
          types: [review],
          propertyTypes: { rating: z.int() },
          guards: [() => 'No'],
        });`,
    });
    const { trees, schema, warnings, extensions } = await loadProject(folder);
    expect(trees).toMatchObject([{ key: 'shop', kind: 'site', seed: {} }]);
    expect(schema.typeIn(trees[0]!, 'review')?.properties).toHaveLength(4);
    expect(warnings).toEqual([expect.stringMatching(/^coppice.config.ts:3: .*"mystery"/)]);
    expect(extensions.guards).toHaveLength(1);
  });

  it('is refused with the file, line and cause of each error', async () => {
    const loading = loadProject(folderWith({ [CONFIG]: 'export default {\n tres: [] };' }));
    await expect(loading).rejects.toThrow(ProjectError);
    await expect(loading).rejects.toThrow('coppice.config.ts:2: tres: Is not known');
  });
});

describe('an error in TypeScript', () => {
  it('is named by its line, in the configuration or the file that defines the type', async () => {
    const errors = await errorsOf({
      'types/news.ts': `import { defineType } from 'coppice';
        interface Unused { lead: string }

        export const news = defineType({
          key: 'news',
          fields: {
            // lead: a comment
            blocks: { type: 'block', types: { a: { fields: { lead: 'text_line' } } } },
            lead: {
              type: 'text_line',
              params: { pattern: '(' },
            },
          },
        });`,
      [CONFIG]: `import { news } from './types/news.js';
        export default {
          types: [
            news,
            { key: 'good', fields: { a: 'date', b: 'date' } },
            { key: 'bad', fields: {
              a: { type: 'date', visibleCondition: 'b ==' } } },
          ],
          trees: [{ key: 'one' }, { key: 'two',
            locales: ['english'] },
            { key: 'tags' }],
          propertyTypes: { date: {} },
        };`,
    });
    expect(errors).toEqual([
      expect.stringContaining(`${CONFIG}:12: propertyTypes.date: Must be a zod schema`),
      expect.stringContaining('types/news.ts:11: The param "pattern" of "lead"'),
      expect.stringContaining(`${CONFIG}:7: The visibleCondition of "a"`),
      expect.stringContaining(`${CONFIG}:10: trees.1.locales.0: Must be a locale`),
      `${CONFIG}:11: trees.2.key: "tags" is the key of a collection`,
    ]);
  });

  it.each([
    ['\n\nexport default { a: };', ':3: Cannot be loaded'],
    ['\nthrow new Error("No");', ':2: Cannot be loaded: No'],
    ['export const config = {};', ':1: Must export'],
  ])('stops %j', async (source, expected) => {
    expect(await errorsOf({ [CONFIG]: source })).toEqual([
      expect.stringContaining(CONFIG + expected),
    ]);
  });
});

describe('a webspace', () => {
  const files = {
    'config/templates/pages/start.xml': template('start', ''),
    'config/templates/pages/text.xml': template('text', ''),
    'config/templates/pages/other.xml': template('other', ''),
    'config/webspaces/wood.xml': `<webspace><name>Wood</name><key>wood</key>
      <localizations>
        <localization language="en"/>
        <localization language="de" default="true"><localization language="de" country="at"/></localization>
      </localizations>
      <default-templates>
        <default-template type="home">start</default-template>
        <default-template type="page">text</default-template>
      </default-templates>
      <excluded-templates><excluded-template>other</excluded-template></excluded-templates>
      <portals><portal><environments><environment type="prod"><urls>
        <url>{host}/{localization}</url><url>{language}.wood.test</url><url>Wood.test/{localization}</url>
        <url>wood.test:8000</url><url redirect="wood.test">old.test</url>
      </urls></environment></environments></portal></portals>
    </webspace>`,
  };

  it('becomes a site with its templates', async () => {
    const { trees, schema } = await loadProject(folderWith(files));
    expect(trees).toEqual([
      {
        key: 'wood',
        name: 'Wood',
        kind: 'site',
        locales: ['de', 'en', 'de-AT'],
        fallbacks: { 'de-AT': 'de' },
        hosts: ['wood.test'],
        seed: {},
      },
    ]);
    const site = trees[0]!;
    expect(schema.defaultTypeIn(site, 'root').key).toBe('start');
    expect(schema.defaultTypeIn(site, 'child').key).toBe('text');
    expect(schema.typeIn(site, 'other')).toBeUndefined();
    expect(schema.typeIn({ key: 'second', kind: 'site' }, 'other')).toBeDefined();
  });

  it('is added to by a declared tree of its key', async () => {
    const config = `export default { trees: [{ key: 'wood', seed: { de: 'de.csv' } }] };`;
    const { trees } = await loadProject(folderWith({ ...files, [CONFIG]: config }));
    expect(trees).toMatchObject([{ name: 'Wood', hosts: ['wood.test'], seed: { de: 'de.csv' } }]);
  });
});
