import ts from 'typescript';
import { z } from 'zod';
import { defineType } from './declarations.js';
import type { FieldsOf } from './fields-of.js';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export const propertyTypes = { rating: z.object({ stars: z.number() }) };

export const article = defineType({
  key: 'article',
  fields: {
    title: { type: 'text_line', mandatory: true },
    url: { type: 'resource_locator', mandatory: true },
    lead: { type: 'text_area', mandatory: true },
    size: { type: 'single_select', params: { values: ['s', { name: 'm', title: 'Medium' }] } },
    events: 'event_selection',
    venue: 'single_venue_selection',
    score: 'rating',
    extra: 'mystery',
    dates: { type: 'section', fields: { day: { type: 'date', mandatory: true } } },
    sale: {
      type: 'section',
      visibleCondition: 'size',
      fields: { price: { type: 'number', mandatory: true } },
    },
  },
});

export const flat: Same<
  FieldsOf<typeof article, typeof propertyTypes>,
  {
    lead: string;
    day: string;
    url?: string;
    size?: 's' | 'm';
    events?: string[];
    venue?: string;
    score?: { stars: number };
    extra?: unknown;
    price?: number;
  }
> = true;

export const landing = defineType({
  key: 'landing',
  fields: {
    blocks: {
      type: 'block',
      mandatory: true,
      types: {
        text: { fields: { title: { type: 'text_line', mandatory: true } } },
        gap: { fields: { size: 'number' } },
        shared: { ref: 'shared' },
      },
    },
  },
});

export const blocks: FieldsOf<typeof landing>['blocks'] = [
  { type: 'text', title: 'a', settings: { hidden: true } },
  { type: 'shared', anything: 1 },
  // @ts-expect-error A text needs its title.
  { type: 'text' },
  // @ts-expect-error A size is a number.
  { type: 'gap', size: 'wide' },
  // @ts-expect-error There is no such type.
  { type: 'video' },
];

// Jest strips types without checking them, so the compiler is asked here.
it('infers the types that this file states', () => {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, process.cwd());
  const file = expect.getState().testPath!;
  const program = ts.createProgram([file], { ...options, types: ['jest', 'node'] });
  const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
  expect(
    errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([]);
});
