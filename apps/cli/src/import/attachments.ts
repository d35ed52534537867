import { createReadStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import { MEDIA_TREE, decodedSegments } from '#contracts';
import { escapeControls } from '#hierarchy';
import { type WordPressFile, metaOf, sharedKey } from '#tree-file';
import { type AdminClient, Refused, withQuery } from '../server/admin-client.js';

/** False if the platform does not take the file. The import then counts it as left out. */
export type Upload = () => Promise<boolean>;

export function uploadOf(name: string, send: () => Promise<unknown>): Upload {
  return () =>
    send().then(
      () => true,
      (error: unknown) => {
        if (
          !(error instanceof Refused) ||
          ![400, 409, 413, 415, 422].includes(error.problem.status)
        )
          throw error;
        console.error(escapeControls(`${name} was not uploaded: ${error.message}`));
        return false;
      },
    );
}

/** Those that are in the folder and not yet in the media library. Nothing is fetched from the old site. */
export async function attachmentsOf(
  file: WordPressFile,
  folder: string,
  site: string,
  client: AdminClient,
): Promise<Upload[]> {
  const root = await realpath(folder).catch(() => {
    throw new Error(`Cannot read ${folder}: there is no such folder.`);
  });
  const uploads: Upload[] = [];
  for (const { id, at } of file.entries.filter(({ type }) => type === 'attachment')) {
    const item = file.itemAt(at);
    const inUrl = decodedSegments(item.attachmentUrl);
    const names = [
      metaOf(item, '_wp_attached_file'),
      inUrl.slice(inUrl.indexOf('uploads') + 1).join('/'),
      inUrl.slice(-3).join('/'),
    ];
    const path = (await Promise.all(names.map((name) => fileIn(root, name)))).find(Boolean);
    const key = sharedKey(site, id);
    if (!path || (await client.find(`/trees/${MEDIA_TREE}/nodes/${encodeURIComponent(key)}`)))
      continue;
    const alt = metaOf(item, '_wp_attachment_image_alt')
      .replace(/\p{Cc}/gu, ' ')
      .slice(0, 500);
    const query = {
      key,
      name: basename(path),
      title: item.title.slice(0, 500) || undefined,
      alt: alt || undefined,
    };
    uploads.push(
      uploadOf(query.name, () => client.post(withQuery('/media', query), createReadStream(path))),
    );
  }
  return uploads;
}

/** An export must not be able to name a file outside the folder. */
async function fileIn(root: string, name: string): Promise<string | undefined> {
  const path = await realpath(join(root, name)).catch(() => '');
  return path.startsWith(root + sep) && (await stat(path)).isFile() ? path : undefined;
}
