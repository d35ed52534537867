import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { MEDIA_TREE, type NodeAnswer, exportLine, storedFile } from '#contracts';
import type { ExportFile } from '#tree-file';
import { linesOf } from '../files/lines.js';
import { saveFile } from '../files/save-file.js';
import { type AdminClient, withQuery } from '../server/admin-client.js';
import { type Upload, uploadOf } from './attachments.js';

/** Writes each file's bytes into the folder under its node's id. Their lines stay, empty, so that numbers hold. */
export function splitExport(path: string, rest: string, folder: string): Promise<void> {
  async function* withoutBytes(): AsyncGenerator<string> {
    for await (const text of linesOf(createReadStream(path))) {
      const line = text.startsWith('{"kind":"bytes"') ? parsed(text) : undefined;
      if (line?.kind === 'bytes')
        await appendFile(join(folder, line.id), Buffer.from(line.base64, 'base64'));
      yield line ? '\n' : `${text}\n`;
    }
  }
  return saveFile(rest, withoutBytes());
}

/** What is damaged is left for the reader to refuse. */
function parsed(text: string): ReturnType<typeof exportLine.parse> | undefined {
  try {
    return exportLine.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** The uploads for the files that the platform lacks, or has in an older version. */
export async function filesOf(
  file: ExportFile,
  folder: string,
  client: AdminClient,
): Promise<Upload[]> {
  const uploads: Upload[] = [];
  for (const [at, { id, tree, where }] of file.listed.entries()) {
    const path = join(folder, id);
    if (tree !== MEDIA_TREE || !existsSync(path)) continue;
    const [translation] = Object.values(file.nodeAt(at).translations);
    const { name = '', sha256 } = storedFile.safeParse(translation?.working.fields.file).data ?? {};
    const hash = createHash('sha256');
    await pipeline(createReadStream(path), hash);
    if (hash.digest('hex') !== sha256)
      throw new Error(`${where}: the bytes of this file are damaged.`);

    const present = await client.find<NodeAnswer>(`/trees/${MEDIA_TREE}/nodes/${id}`);
    const isOlder = (present?.changedAt ?? '') < (translation?.modifiedAt ?? '');
    if (!present)
      uploads.push(
        uploadOf(name, () =>
          client.post(withQuery('/media', { id, name }), createReadStream(path)),
        ),
      );
    else if (isOlder && storedFile.safeParse(present.fields.file).data?.sha256 !== sha256)
      uploads.push(
        uploadOf(name, () =>
          client.put(withQuery(`/media/${id}/file`, { name }), createReadStream(path)),
        ),
      );
  }
  return uploads;
}
