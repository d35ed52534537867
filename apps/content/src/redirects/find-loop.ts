import { type RedirectRule, bestMatches, bucketOf, bucketsFor, normalizedPath } from '#contracts';

/** Browsers give up at about as many. */
const MAX_HOPS = 20;

const HERE = new URL('http://same-site.invalid');

/** The rules of all sites, as a visitor's browser would meet them. */
export class RuleBook<Rule extends RedirectRule> {
  private readonly buckets = new Map<string, Rule[]>();

  constructor(
    private readonly rules: readonly Rule[],
    private readonly siteByHost: ReadonlyMap<string, string>,
  ) {
    for (const rule of rules) {
      const bucket = bucketOf(rule);
      this.buckets.set(bucket, [...(this.buckets.get(bucket) ?? []), rule]);
    }
  }

  twinOf(rule: Rule): Rule | undefined {
    const source = normalizedPath(rule.source);
    return this.buckets
      .get(bucketOf(rule))
      ?.find((other) => other !== rule && normalizedPath(other.source) === source);
  }

  /** The rules of a chain that never ends and holds a suspect. A wildcard may loop for one path alone, so each source is tried. */
  loopThrough(suspects: ReadonlySet<Rule>): Rule[] | undefined {
    const hasWildcard = [...suspects].some(({ source }) => source.includes('*'));
    for (const { site, source } of hasWildcard ? this.rules : suspects) {
      const chain = this.chainFrom(site, source.replaceAll('*', 'x'));
      if (chain.length > MAX_HOPS && chain.some((rule) => suspects.has(rule)))
        return [...new Set(chain)];
    }
    return undefined;
  }

  private chainFrom(firstSite: string, firstPath: string): Rule[] {
    const chain: Rule[] = [];
    let [site, path]: [string | undefined, string] = [firstSite, firstPath];
    while (site !== undefined && chain.length <= MAX_HOPS) {
      const near: Rule[] = bucketsFor(site, path).flatMap(
        (bucket) => this.buckets.get(bucket) ?? [],
      );
      const [match] = bestMatches(near, path);
      if (!match?.location) break;
      chain.push(match.rule);
      if (!URL.canParse(match.location, HERE.href)) break;
      const { hostname, pathname } = new URL(match.location, HERE);
      [site, path] = [hostname === HERE.hostname ? site : this.siteByHost.get(hostname), pathname];
    }
    return chain;
  }
}
