import chardet from 'chardet';
import iconv from 'iconv-lite';
import { quote } from '#hierarchy';
import { refusal } from '../problems.js';

const latin = (letters: string): RegExp => new RegExp(`^[a-z${letters}]+$`, 'iu');
/** Letters with accents seldom make up a whole word. */
const ALL_ACCENTS = /^\P{ASCII}{3,}$|\P{ASCII}{5}/u;

const WESTERN = ['äöüßé', 'àâæçéèêëîïôœùûüÿ', 'áéíñóúüºª', 'áâãàçéêíóôõúºª', 'àèéìíòóù', 'åäöæøé'];
const CENTRAL = ['áčďéěíňóřšťúůýž', 'ąćęłńóśźż', 'áéíóöőúüű', 'áäčďéíĺľňóôŕšťúýž', 'čćđšž'];

/** The words that each code page is used for, and what chardet calls it. The usual ones first. */
const CODE_PAGES: [name: string, words: RegExp[], statistics?: RegExp][] = [
  ['windows-1252', [...WESTERN, 'áðéíóúýþæö'].map(latin), /1252|8859-1$/],
  ['windows-1250', [...CENTRAL, 'ăâîşţ', 'äöüßé'].map(latin), /1250|8859-2$/],
  ['windows-1254', [latin('çğıİöşüâîû')], /1254|8859-9$/],
  ['windows-1251', [/^[а-яёіїєґў]+$/iu], /1251/],
  ['koi8-r', [/^[а-яё]+$/iu], /KOI8/],
  ['windows-1253', [/^[Ά-ώ]+$/u], /1253|8859-7/],
  ['windows-1255', [/^[א-ת]+$/u], /1255|8859-8/],
  ['windows-1256', [/^[ء-ي]+$/u], /1256/],
  ['shift_jis', [/^[a-z]*[ぁ-ヿ一-鿿々]+[a-z]*$/iu], /Shift_JIS/],
  ['gb18030', [/^[a-z]*[一-鿿]+[a-z]*$/iu], /GB18030/],
  ['big5', [/^[a-z]*[一-鿿]+[a-z]*$/iu], /Big5/],
  ['euc-kr', [/^[a-z]*[가-힣]+[a-z]*$/iu], /EUC-KR/],
  ['macintosh', WESTERN.map(latin)],
  ['cp850', WESTERN.map(latin)],
];

const RUN = /[a-z]*(?:[^\p{ASCII}\s’‘“”„«»–—…、。・（），：][a-z]*)+|[’‘“”„«»–—…\u00a0]/giu;
const USUAL_SIGN = /^(?:[’‘“”„«»–—…\u00a0]|[€£¥§©®°×÷±µ·•½¼¾¿¡][a-z]*|[a-z]*[®™²³°])$/iu;
/** As in "cafÉ" or "пРИВЕТ". */
const ODD_CASE = /\p{Ll}(?=\P{ASCII})\p{Lu}|(?=\P{ASCII})\p{Ll}\p{Lu}{2}/u;
/** A single ideograph inside a Latin word is an accent and the letter after it. */
const SWALLOWED = /^(?:[a-z]+[一-鿿가-힣][a-z]*|[一-鿿가-힣][a-z]+)$/iu;

interface Guess {
  name: string;
  text: string;
  /** The share of its words beyond ASCII that a language could have. */
  fit: number;
  statistics?: RegExp;
}

/**
 * The code page in which the sample reads as words, or undefined. Statistics alone go wrong on short
 * files, so they only decide between readings that are all possible.
 */
export function guessCodePage(sample: Buffer): string | undefined {
  const all = CODE_PAGES.map(([name, words, statistics]): Guess => {
    const text = iconv.decode(sample, name);
    return { name, text, statistics, fit: /[\ufffd\x80-\x9f]/.test(text) ? 0 : fitOf(text, words) };
  });
  const best = Math.max(...all.map(({ fit }) => fit));
  if (best < 0.6) return undefined;
  const possible = all.filter(({ fit }) => fit >= best - 0.02);
  // The last two are rare, and count only where nothing else fits.
  const usual = possible.filter(({ statistics }) => statistics);
  const matches = chardet.analyse(sample);
  const confidenceOf = ({ statistics }: Guess): number =>
    matches.find(({ name }) => statistics?.test(name))?.confidence ?? 0;
  const [first, ...others] = (usual.length > 0 ? usual : possible).toSorted(
    (a, b) => confidenceOf(b) - confidenceOf(a),
  ) as [Guess, ...Guess[]];
  const rival = others.find(({ text }) => text !== first.text);
  if (!rival || confidenceOf(first) >= Math.max(25, 1.4 * confidenceOf(rival)))
    return possible.find(({ text }) => text === first.text)?.name;

  const [mine, theirs] = [first, rival].map(({ text }) => text.split(/[\s,;|"]+/)) as [
    string[],
    string[],
  ];
  const at = mine.findIndex((word, n) => word !== theirs[n]);
  throw refusal(
    'file',
    `It is not UTF-8, and reads as ${quote(mine[at] ?? '')} in ${first.name} and as ` +
      `${quote(theirs[at] ?? '')} in ${rival.name}. Choose with --encoding, or save it as UTF-8.`,
  );
}

function fitOf(text: string, words: RegExp[]): number {
  // Cut, since looking for a run takes longer the longer a word is.
  const runs = [...new Set(text.replace(/[a-z]{40}/gi, '$& ').match(RUN))];
  const fitting = runs.filter(
    (run) =>
      USUAL_SIGN.test(run) ||
      (words.some((word) => word.test(run)) &&
        !ODD_CASE.test(run) &&
        !SWALLOWED.test(run) &&
        !(/^\p{sc=Latin}+$/u.test(run) && ALL_ACCENTS.test(run))),
  );
  return fitting.length / Math.max(1, runs.length);
}
