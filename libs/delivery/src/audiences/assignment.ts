import { z } from 'zod';
import { cookieOf, siteCookie } from '#platform';
import type { Hit } from '#project';
import type { Visit } from '../serving/visit.js';
import type { Definitions, Group, Test } from './definitions.js';
import { Rules } from './rules.js';

const [LASTING, SESSION] = ['coppice_audience', 'coppice_seen'];
const YEAR_SECONDS = 365 * 86_400;

/** A group's id, and by test a variant and until when it sticks. It names no visitor. */
const remembered = z.tuple([
  z.string().nullable(),
  z.record(z.string(), z.tuple([z.string(), z.number()])),
]);

/** What one visitor is shown. */
export interface Assignment {
  group: Group | undefined;
  /** By the id of a test. */
  variants: Map<string, string>;
  cookies: [lasting?: string, session?: string];
}

export function testsAt({ tests }: Definitions, pageId: string | undefined): Test[] {
  return tests.filter(({ page }) => page === undefined || page === pageId);
}

/** By the visitor's cookies and the rules. `setGroup` is the name of a group that project code has set, or null for none. */
export function assign(
  visit: Visit,
  definitions: Definitions,
  hit: Hit,
  setGroup?: string | null,
): Assignment {
  const { groups, tests } = definitions;
  const [sent, isSeen] = [
    cookieOf(visit.request, LASTING),
    cookieOf(visit.request, SESSION) !== undefined,
  ];
  const [groupId, stuck] = decode(sent);
  const { project, logger } = visit.grounds;
  const occasion = sent === undefined ? 'visitor' : isSeen ? 'hit' : 'session';
  const group =
    setGroup === undefined
      ? new Rules(hit, project.extensions.audiences, logger).groupAmong(
          groups,
          groups.find(({ id }) => id === groupId),
          occasion,
        )
      : groups.find(({ name }) => name === setGroup);

  const now = Math.floor(Date.now() / 1000);
  const kept = new Map(
    Object.entries(stuck).filter(
      ([id, [key, until]]) =>
        until > now &&
        tests.some((test) => test.id === id && test.variants.some((each) => each.key === key)),
    ),
  );
  const variants = new Map<string, string>();
  for (const test of testsAt(definitions, hit.pageId)) {
    const [key, until] = kept.get(test.id) ?? [
      draw(test),
      Math.ceil(now + test.stickyDays * 86_400),
    ];
    kept.set(test.id, [key, until]);
    variants.set(test.id, key);
  }

  // A cookie holds 4 kB, so the oldest of very many tests are drawn again.
  const value = Buffer.from(
    JSON.stringify([group?.id ?? null, Object.fromEntries([...kept].slice(-18))]),
  ).toString('base64url');
  const isSecure = visit.protocol === 'https';
  const lasting = value === sent ? undefined : siteCookie(LASTING, value, isSecure, YEAR_SECONDS);
  return {
    group,
    variants,
    cookies: [lasting, isSeen ? undefined : siteCookie(SESSION, '1', isSecure)],
  };
}

function decode(cookie = ''): z.output<typeof remembered> {
  try {
    return remembered.parse(JSON.parse(Buffer.from(cookie, 'base64url').toString()));
  } catch {
    return [null, {}];
  }
}

function draw({ variants }: Test): string {
  let lot = Math.random() * variants.reduce((sum, { weight }) => sum + weight, 0);
  return (variants.find(({ weight }) => (lot -= weight) < 0) ?? variants[0])?.key ?? '';
}
