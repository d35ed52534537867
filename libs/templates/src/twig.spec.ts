import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Twig, filesIn, markup } from './index.js';

const variables = { text: '<b> <i>', html: markup('<p>a &amp; b</p> <p>c</p>'), list: [1, 2, 3] };

it.each([
  ['{{ text|spaceless }}', '&lt;b&gt;&lt;i&gt;'],
  ['{{ html|spaceless }}', '<p>a &amp; b</p><p>c</p>'],
  ['{% apply spaceless %}<p> {{ text }}</p> <hr>{% endapply %}', '<p> &lt;b&gt; &lt;i&gt;</p><hr>'],
  ['{% set x %}<u>{{ text }}</u>{% endset %}{{ x }}', '<u>&lt;b&gt; &lt;i&gt;</u>'],
  ['{% set x %}<hr>{% endset %}{{ x }}', '<hr>'],
  ['{% set x %}{% endset %}{{ x ? "full" : "empty" }}', 'empty'],
  ['{% set x, y = text, 1 %}{{ x }}', '&lt;b&gt; &lt;i&gt;'],
  [
    '{% extends "frame" %}{% set x %}<u>{{ text }}{% endset %}{% block a %}{{ x }}{% endblock %}',
    '<u>&lt;b&gt; &lt;i&gt;',
  ],
  ['{{ html|striptags }}', 'a &amp; b c'],
  [
    '{{ text|nl2br }} {{ text|json_encode }}',
    '&lt;b&gt; &lt;i&gt; &quot;&lt;b&gt; &lt;i&gt;&quot;',
  ],
  ['{{ given(list|filter(n => n > 1)) }}', '[2,3]'],
])('renders %s', async (source, expected) => {
  const folder = mkdtempSync(join(tmpdir(), 'coppice-twig-'));
  try {
    writeFileSync(join(folder, 'page'), source);
    writeFileSync(join(folder, 'frame'), '{% block a %}{% endblock %}');
    const twig = new Twig(await filesIn(folder));
    twig.addFunction('given', ['value'], (_, value) => JSON.stringify(value));
    expect(await twig.render('page', variables, undefined)).toBe(expected);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
