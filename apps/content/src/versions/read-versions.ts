import {
  type DiffAnswer,
  type List,
  NotFound,
  type Paging,
  type VersionAnswer,
  offsetOf,
  toList,
} from '#contracts';
import type { NodeDoc, TranslationDoc, VersionDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { difference } from './difference.js';
import { versionId, workingVersion } from './history.js';

/** One translation's versions. They are numbered without gaps, and the last is the working copy. */
export class Versions {
  private readonly translation: TranslationDoc | undefined;

  constructor(
    private readonly tree: TreeSnapshot,
    private readonly node: NodeDoc,
    private readonly locale: string,
  ) {
    this.translation = node.translations[locale];
  }

  /** Newest first. */
  async list(asked: Paging): Promise<List<'versions', VersionAnswer>> {
    const { tree, node, locale, translation } = this;
    if (!translation) return toList('versions', [], 0, asked);
    const newest = translation.version - offsetOf(asked);
    const [$gt, $lte] = [newest - asked.limit, newest].map((n) =>
      versionId(node, locale, Math.max(0, n)),
    );
    const stored = await tree.store.versions
      .find({ _id: { $gt, $lte } }, { session: tree.session, projection: { 'content.fields': 0 } })
      .sort({ _id: -1 })
      .toArray();
    const versions =
      asked.page === 1 ? [workingVersion(node, locale, translation), ...stored] : stored;
    const rows = versions.map((version) => ({ ...this.answerOf(version), fields: undefined }));
    return toList('versions', rows, translation.version, asked);
  }

  async find(number: number): Promise<VersionDoc> {
    const { tree, node, locale, translation } = this;
    if (translation?.version === number) return workingVersion(node, locale, translation);
    const _id = versionId(node, locale, number);
    const stored = await tree.store.versions.findOne({ _id }, { session: tree.session });
    if (!stored) throw new NotFound(`The node has no version ${number} in ${locale}.`);
    return stored;
  }

  async diff(to: number, from = to - 1): Promise<DiffAnswer> {
    const contentOf = async (number: number): Promise<object> => {
      if (number === 0) return { fields: {} };
      const { type, title, slug, fields } = (await this.find(number)).content;
      return { type, title, slug, fields };
    };
    const after = await contentOf(to);
    return { from: from || null, to, changes: difference(await contentOf(from), after) };
  }

  answerOf({ number, changedAt, changedBy, publishedAt, content }: VersionDoc): VersionAnswer {
    const { type, title, slug, fields } = content;
    const [working, live] = [
      number === this.translation?.version,
      number === this.translation?.liveVersion,
    ];
    return { number, changedAt, changedBy, publishedAt, working, live, type, title, slug, fields };
  }
}
