import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { AccessModel } from '#access';
import { type ProjectionEvent, childUrl } from '#contracts';
import { Config } from '#platform';
import { Clearance, LiveTree, ReadTags, TreeReader, TreeUnavailable } from '#read-model';

/** For a front end that revalidates by path. */
@Injectable()
export class ChangedUrls {
  constructor(
    private readonly redis: Redis,
    private readonly access: AccessModel,
    private readonly config: Config,
  ) {}

  /** Those that the changed pages have, and those that they have just left. None that is protected. */
  async of({ tree, changed, realmsOn = [] }: ProjectionEvent['data']): Promise<string[]> {
    const ids = [...(changed?.nodeIds ?? []), ...realmsOn];
    const settings =
      ids.length > 0 ? (await new LiveTree(this.redis, tree).state())?.settings : null;
    const policy = settings?.kind === 'site' && !settings.deleted && (await this.access.policy());
    if (!settings || !policy) return [];
    const clearance = Clearance.ofAnyone(policy.realmsIn(tree));
    const reader = new TreeReader(
      this.redis,
      tree,
      settings.locales[0] ?? '',
      new ReadTags(tree),
      this.config.limits.responseNodes,
      clearance,
    );

    try {
      const { outlines } = (await reader.read({ refs: ids })).view;
      const left = ids.flatMap((id) =>
        (outlines.get(id)?.former ?? []).filter(
          ([, , , until]) => changed && until > changed.since && !clearance.closed.includes(id),
        ),
      );
      const { view: first } = await reader.read({
        refs: [...ids, ...left.map(([, parentId]) => parentId)],
      });
      return settings.locales.flatMap((locale) => {
        const view = first.in(locale, clearance);
        const below = (parentId: string | null | undefined, slug: string | undefined): string[] => {
          const path = parentId && view.node(parentId)?.path;
          return path && slug ? [childUrl(path, slug)] : [];
        };
        const present = ids.flatMap((id) => {
          const { role, parentId, live } = view.outlines.get(id) ?? {};
          // A block that is gone has changed its page, and a page that is newly protected was public.
          if (role === 'block') return view.node(parentId ?? '')?.page.path ?? [];
          return (
            view.node(id)?.path ??
            (realmsOn.includes(id) ? below(parentId, live?.[locale]?.[1]) : [])
          );
        });
        return [
          ...present,
          ...left.flatMap(([at, parentId, slug]) => (at === locale ? below(parentId, slug) : [])),
        ];
      });
    } catch (error) {
      // The tags must not wait, and the rebuild will purge the whole tree.
      if (error instanceof TreeUnavailable) return [];
      throw error;
    }
  }
}
