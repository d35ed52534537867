import Bowser from 'bowser';
import Negotiator from 'negotiator';
import { type AudienceCondition, FREQUENCIES, languageTag, matchesSearch } from '#contracts';
import { type Logger, messageOf } from '#platform';
import type { Extensions, Hit } from '#project';
import type { Group } from './definitions.js';

export type Occasion = (typeof FREQUENCIES)[number];

const DEVICES: Record<string, string | undefined> = { mobile: 'smartphone', tablet: 'tablet' };

/** Tells which target group a hit puts a visitor in. */
export class Rules {
  private parsed: Bowser.Parser.ParsedResult | undefined;

  constructor(
    private readonly hit: Hit,
    private readonly project: Extensions['audiences'],
    private readonly logger: Logger,
  ) {}

  /** As in Sulu, only a higher priority displaces the group that a visitor is in. */
  groupAmong(
    groups: readonly Group[],
    present: Group | undefined,
    occasion: Occasion,
  ): Group | undefined {
    const chosen = this.ask('choose', () => this.project.choose?.(this.hit));
    const isDue = (frequency: Occasion): boolean =>
      FREQUENCIES.indexOf(frequency) <= FREQUENCIES.indexOf(occasion);
    return (
      groups.find(({ name }) => name === chosen) ??
      groups.find(
        ({ priority, rules }) =>
          priority > (present?.priority ?? -Infinity) &&
          rules.some(
            ({ frequency, conditions }) =>
              isDue(frequency) && conditions.every((each) => this.holds(each)),
          ),
      ) ??
      present
    );
  }

  private holds(condition: AudienceCondition): boolean {
    const { hit } = this;
    const is = (actual: string | undefined, wanted: string): boolean =>
      actual?.toLowerCase() === wanted.toLowerCase();
    switch (condition.type) {
      case 'locale': {
        const [first = ''] = new Negotiator({ headers: hit.headers }).languages();
        return `${first}-`
          .toLowerCase()
          .startsWith(`${languageTag(condition.value)}-`.toLowerCase());
      }
      case 'referrer': {
        const hostname = URL.canParse(hit.referrer) ? new URL(hit.referrer).hostname : '';
        return (
          hostname !== '' && [hit.referrer, hostname].some((each) => fits(each, condition.value))
        );
      }
      case 'query_string':
        return hit.url.searchParams
          .getAll(condition.parameter)
          .some((each) => fits(each, condition.value));
      case 'browser':
        return is(
          this.agent.browser.name?.replace(/^Microsoft /, ''),
          condition.value.replace(/^Microsoft /i, ''),
        );
      case 'os':
        return is(this.agent.os.name, condition.value);
      case 'device':
        return (DEVICES[this.agent.platform.type ?? ''] ?? 'desktop') === condition.value;
      case 'page':
        return hit.pageId === condition.value;
      case 'custom':
        return (
          this.ask(`rule "${condition.name}"`, () => {
            if (!Object.hasOwn(this.project.rules, condition.name))
              throw new Error('It is not declared.');
            return this.project.rules[condition.name]?.(hit, condition.value);
          }) === true
        );
    }
  }

  private get agent(): Bowser.Parser.ParsedResult {
    return (this.parsed ??= Bowser.parse(
      String(this.hit.headers['user-agent'] || '-').slice(0, 500),
    ));
  }

  private ask<Answer>(name: string, work: () => Answer): Answer | undefined {
    try {
      return work();
    } catch (error) {
      this.logger.warn(`The project's audience ${name} has failed: ${messageOf(error)}`);
      return undefined;
    }
  }
}

/** The whole text, with `*` for any part of it. */
function fits(text: string, pattern: string): boolean {
  return matchesSearch(`\n${text.replaceAll('\n', ' ')}\n`, `\n${pattern}\n`);
}
