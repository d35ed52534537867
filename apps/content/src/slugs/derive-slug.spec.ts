import fc from 'fast-check';
import { pathSegments, slug } from '#contracts';
import { deriveSlug } from './derive-slug.js';

describe('deriving a slug', () => {
  it.each([
    ['Horses, asses / mules; live', 'horses-asses-mules-live'],
    ["Editor's choice", 'editors-choice'],
    ['हिन्दी भाषा', 'हिन्दी-भाषा'],
    ['Party 🎉', 'party'],
    ['👩🏽‍🚀 🇩🇪', '👩🏽‍🚀-🇩🇪'],
    ['?!', 'page'],
    ['..', 'page'],
  ])('turns %s into %s', (title, expected) => {
    expect(deriveSlug(title)).toBe(expected);
  });

  it('cuts at a word before 80 characters, suffix included', () => {
    const title = 'abcdefghi '.repeat(12);
    expect(deriveSlug(title)).toBe(Array(8).fill('abcdefghi').join('-'));
    expect(deriveSlug(title, 2)).toBe(`${Array(7).fill('abcdefghi').join('-')}-2`);
    expect(deriveSlug('𠮷'.repeat(60))).toBe('𠮷'.repeat(39));
  });

  it('gives any title a slug that is valid as it is, and that its own URL finds', () => {
    const titles = fc.oneof(
      fc.string({ unit: 'grapheme', maxLength: 120 }),
      fc.string({ unit: 'binary' }),
    );
    fc.assert(
      fc.property(titles, fc.integer({ min: 1, max: 3 }), (title, attempt) => {
        const derived = deriveSlug(title, attempt);
        expect(derived.length).toBeLessThan(80);
        expect(slug.parse(derived)).toBe(derived);
        expect(pathSegments(`/${encodeURIComponent(derived)}`)).toEqual([derived]);
      }),
      { seed: 1, numRuns: 3000 },
    );
  });
});
