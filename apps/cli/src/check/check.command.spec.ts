import { folderWith, removeFolders, template } from '../../../../libs/schema/test/support.js';
import { checkCommand } from './check.command.js';

afterAll(removeFolders);

async function check(...args: string[]): Promise<{ output: string; code: unknown }> {
  const log = jest.spyOn(console, 'log').mockImplementation(() => undefined);
  try {
    await checkCommand().parseAsync(args, { from: 'user' });
    return { output: log.mock.calls.join('\n'), code: process.exitCode ?? 0 };
  } finally {
    log.mockRestore();
    process.exitCode = undefined;
  }
}

describe('coppice check', () => {
  const good = {
    'config/templates/pages/a.xml': template('a', '<property name="a" type="date"/>'),
  };

  it('lists the types of a sound project', async () => {
    expect(await check(folderWith(good))).toEqual({
      output: 'page     a  1 property\n\n1 type, 0 errors, 0 warnings',
      code: 0,
    });
  });

  it('reports errors beside the good types, and fails', async () => {
    const file = 'config/templates/pages/b.xml';
    const folder = folderWith({ ...good, [file]: template('b', '<property name="b"/>') });
    const { output, code } = await check(folder, '--json');
    expect(JSON.parse(output)).toEqual({
      types: [{ kind: 'page', key: 'a', properties: 1 }],
      errors: [{ file, line: 2, message: '<property> needs a "type".' }],
      warnings: [],
    });
    expect(code).toBe(1);
  });
});
