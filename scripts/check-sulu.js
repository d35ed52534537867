// Runs `coppice check` on real Sulu projects, and compares with their known figures.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const coppice = fileURLToPath(new URL('../bin/coppice.js', import.meta.url));
const data = resolve(process.argv[2], 'sulu');

/** By the end of a file's path, some of what is reported for it. */
const expected = {
  skeleton: {
    'pages/default.xml': { kind: 'page', key: 'default', properties: 3 },
    'pages/homepage.xml': { kind: 'page', key: 'homepage', properties: 3 },
    'snippets/default.xml': { kind: 'snippet', key: 'default' },
  },
  fixtures: {
    'template_with_nested_blocks.xml': { properties: 6, blocks: 3, blockDepth: 2 },
    'template_with_xinclude.xml': { key: 'template', properties: 2, includedFiles: 2 },
    'template_expression.xml': { key: 'template_expression', properties: 2 },
    // It has two more, inside its <schema>.
    'pages/default.xml': { kind: 'page', properties: 7 },
    'blocks/text_block.xml': { kind: 'block', key: 'text_block', properties: 3 },
  },
  agency: {
    'pages/conference.xml': { properties: 89, sections: 11, blocks: 8 },
    'pages/tailwind.xml': {
      properties: 188,
      blocks: 25,
      blockTypes: 71,
      blockDepth: 3,
      includedFiles: 47,
    },
  },
  events: {
    'forms/event_details.xml': { kind: 'form', key: 'event_details', properties: 18, sections: 2 },
    'lists/events.xml': { kind: 'list', key: 'events', properties: 16, concatenations: 2 },
  },
};

const expectedErrors = {
  fixtures: ['page/template_with_global_blocks.xml: The global block "images" is missing.'],
};

assert.deepEqual(readdirSync(data).sort(), Object.keys(expected).sort());

for (const [name, figuresByFile] of Object.entries(expected)) {
  const args = [coppice, 'check', resolve(data, name), '--json', '--details'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  assert.ok(stdout, stderr);
  const { types, errors } = JSON.parse(stdout);

  const causes = errors.map(({ file, message }) => `${file}: ${message}`);
  assert.deepEqual(causes, expectedErrors[name] ?? []);
  assert.equal(status, causes.length > 0 ? 1 : 0);
  for (const [ending, figures] of Object.entries(figuresByFile)) {
    const type = types.find(({ file }) => file.endsWith(`/${ending}`));
    assert.ok(type, `${name}: ${ending} is not reported`);
    assert.deepEqual(type, { ...type, ...figures });
  }
  console.log(`${name}: ${types.length} types, with the known figures`);
}
