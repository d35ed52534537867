import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import {
  MEDIA_TREE,
  REDIRECTS_TREE,
  type ReadOptions,
  type TreeAnswer,
  locale as localeSchema,
} from '#contracts';
import { useTreeFile } from '#tree-file';
import type { AdminClient } from '../server/admin-client.js';
import { type Upload, attachmentsOf } from './attachments.js';
import { filesOf, splitExport } from './exported-files.js';
import type { WantedTree } from './prepare-tree.js';

export interface Unpacked {
  /** The path of what goes to the import route. */
  body: string;
  wanted: WantedTree;
  locale: string | undefined;
  uploads: Upload[];
  otherTrees: string[];
  /** Whether the file itself says what is published. */
  hasStates: boolean;
}

type Options = ReadOptions & { tree: string; locale?: string; folder?: string };

/** The server reads every file. Two kinds are read here too, for their media and the tree that they need. */
export async function unpack(
  path: string,
  scratch: string,
  client: AdminClient,
  options: Options,
): Promise<Unpacked> {
  const { tree, locale, folder } = options;
  const head = await buffer(createReadStream(path, { end: 4000 }));
  const isExport = head.subarray(0, 100).includes('"coppice-export"');
  const plain = {
    body: path,
    wanted: { locales: locale ? [locale] : undefined },
    locale,
    uploads: [],
    otherTrees: [],
    hasStates: false,
  };
  if (!isExport && folder === undefined && !head.includes('<rss')) return plain;

  const body = isExport ? join(scratch, 'nodes.jsonl') : path;
  if (isExport) await splitExport(path, body, scratch);
  // The server's limits count.
  const limits = { importBytes: Infinity, importRows: Infinity };
  return useTreeFile(body, { ...options, limits }, async (file): Promise<Unpacked> => {
    if (folder !== undefined && file.kind !== 'wordpress')
      throw new Error('--uploads is for a WordPress export.');
    if (file.kind === 'rows') return plain;
    const exists = (key: string): Promise<TreeAnswer | null> =>
      client.find(`/trees/${encodeURIComponent(key)}`);
    if (file.kind === 'export') {
      const { name, treeKind: kind, locales, fallbacks } = file.header;
      const others = new Set(
        file.listed.map((node) => node.tree).filter((key) => key !== file.header.tree),
      );
      const otherTrees = (await Promise.all([...others].map(exists))).flatMap(
        (found) => found?.key ?? [],
      );
      const uploads = await filesOf(file, scratch, client);
      return {
        body,
        wanted: { name, kind, locales, fallbacks },
        locale: undefined,
        uploads,
        otherTrees,
        hasStates: true,
      };
    }
    const language = localeSchema.safeParse(file.site.language.split(/[-_]/)[0]).data;
    const chosen = locale ?? ((await exists(tree)) ? undefined : language);
    return {
      body,
      wanted: {
        name: file.site.title.slice(0, 200) || undefined,
        locales: chosen ? [chosen] : undefined,
      },
      locale: chosen,
      uploads: folder === undefined ? [] : await attachmentsOf(file, folder, tree, client),
      otherTrees: ['categories', 'tags', MEDIA_TREE, REDIRECTS_TREE],
      hasStates: true,
    };
  });
}
