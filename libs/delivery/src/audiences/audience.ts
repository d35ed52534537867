import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { type Limit, scheduleAt } from '#contracts';
import type { Hit } from '#project';
import type { Visit } from '../serving/visit.js';
import { type Assignment, assign, testsAt } from './assignment.js';
import { type Definitions, NO_DEFINITIONS, definitionsFor } from './definitions.js';

export const [GROUP_HEADER, VARIANTS_HEADER] = ['x-coppice-group', 'x-coppice-variants'];

/** Whether a visitor comes from elsewhere, which is when rules have something new to go by. */
export function isEntry({ headers: { referer, host } }: IncomingMessage): boolean {
  return referer !== undefined && referer.split('/')[2] !== host;
}

/**
 * The target group and the variants that an answer is for. They are named in the URL, or told by
 * our Varnish, or else found from the request itself, which makes the answer private.
 */
export class Audience {
  definitions: Definitions = NO_DEFINITIONS;
  private pageId: string | undefined;
  private listens = false;
  private assignment: Assignment | undefined;
  private readonly used = new Set<string>();

  constructor(private readonly visit: Visit) {}

  /** For pages. Other answers go by the URL alone. */
  async listen(): Promise<void> {
    const { _group, _variant } = this.visit.asked;
    this.definitions = await definitionsFor(this.visit);
    this.listens = _group === undefined && _variant === undefined;
  }

  /** Comes before any block is looked at. */
  meet(pageId: string | undefined): void {
    [this.pageId, this.assignment] = [pageId, undefined];
  }

  /** The name of the visitor's group. */
  get group(): string | null {
    return this.groupNames()[0] ?? null;
  }

  get isTested(): boolean {
    return testsAt(this.definitions, this.pageId).length > 0;
  }

  /** By the name of each test that applies to the page. */
  get variants(): Record<string, string> {
    const tests = testsAt(this.definitions, this.pageId);
    if (tests.length === 0) return {};
    this.used.add(VARIANTS_HEADER);
    return Object.fromEntries(
      tests.map(({ id, name, variants }) => {
        const given = this.assigned().variants.get(id);
        return [name, (variants.find(({ key }) => key === given) ?? variants[0])?.key ?? ''];
      }),
    );
  }

  /** What the answer has come to depend on. */
  get summary(): { group: string | null; variants: Record<string, string> } | undefined {
    const { variants } = this;
    return this.used.size > 0
      ? { group: this.used.has(GROUP_HEADER) ? this.group : null, variants }
      : undefined;
  }

  setGroup(name: string | null): void {
    this.assignment = assign(this.visit, this.definitions, this.hit(), name);
    this.visit.isPrivate = true;
  }

  /** Whether this visitor gets a block now. */
  readonly admits = ({ groups, variants, schedules }: Limit): boolean => {
    if (schedules) {
      const { isOpen, changesAt } = scheduleAt(schedules, Date.now());
      if (changesAt < Infinity) this.visit.expiresIn((changesAt - Date.now()) / 1000);
      if (!isOpen) return false;
    }
    if (groups && !this.groupNames().some((name) => groups.includes(name))) return false;
    return (
      !variants || Object.entries(this.variants).some((pair) => variants.includes(pair.join(':')))
    );
  };

  hit(
    url = this.visit.request.url ?? '/',
    referrer = this.visit.request.headers.referer ?? '',
  ): Hit {
    const base = `${this.visit.protocol}://${this.visit.origin.host}`;
    const asked = new URL(
      URL.canParse(url, base) ? url : '/',
      URL.canParse(base) ? base : 'http://localhost',
    );
    return { url: asked, referrer, pageId: this.pageId, headers: this.visit.request.headers };
  }

  /** Call it once the answer is made. `isDocument`: a browser has come to it, so it can be an entry. */
  headers(isDocument: boolean): OutgoingHttpHeaders {
    const { visit, used } = this;
    const counts = this.listens && isDocument && this.definitions.groups.length > 0;
    const always = (this.listens && used.size > 0) || (counts && this.hasRuleHere());
    const marker = always ? 'always' : counts ? 'entry' : undefined;
    if (marker && !visit.isBehindVarnish && (always || isEntry(visit.request))) {
      this.assigned();
      visit.isPrivate = true;
    }
    const cookies = this.assignment?.cookies.filter((cookie) => cookie !== undefined) ?? [];
    if (cookies.length > 0) return { 'set-cookie': cookies };
    if (!marker || !visit.isBehindVarnish) return {};
    for (const header of used) visit.variesBy.add(header);
    if (used.size > 0) visit.variesBy.add('Surrogate-Capability');
    return { 'x-coppice-audience': `${marker} ${visit.tree} ${this.pageId ?? '-'}` };
  }

  private hasRuleHere(): boolean {
    const { searchParams } = this.hit().url;
    return this.definitions.groups
      .flatMap(({ rules }) => rules.flatMap(({ conditions }) => conditions))
      .some((each) =>
        each.type === 'page'
          ? each.value === this.pageId
          : each.type === 'query_string' && searchParams.has(each.parameter),
      );
  }

  private groupNames(): string[] {
    const named = this.visit.asked._group;
    if (this.listens && this.definitions.groups.length === 0) return [];
    this.used.add(GROUP_HEADER);
    const { group } = this.assigned();
    return group ? [group.name, group.id] : named ? [named] : [];
  }

  private assigned(): Assignment {
    const { visit, definitions, listens } = this;
    if (listens && !visit.isBehindVarnish)
      return (this.assignment ??= assign(visit, definitions, this.hit()));
    const { headers } = visit.request;
    const [group, variants = ''] = listens
      ? [headers[GROUP_HEADER], headers[VARIANTS_HEADER]]
      : [visit.asked._group, visit.asked._variant];
    const pairs = String(variants)
      .split(',')
      .map((pair) => pair.split(':'));
    return (this.assignment ??= {
      group: definitions.groups.find(({ id, name }) => group === id || group === name),
      variants: new Map(
        definitions.tests.map(({ id, name }) => [
          id,
          pairs.find(([test]) => test === id || test === name)?.[1] ?? '',
        ]),
      ),
      cookies: [],
    });
  }
}
