import { createGzip } from 'node:zlib';
import { Command } from 'commander';
import { BACKED_UP, BACKUP_VERSION, type BackupLine } from '#contracts';
import { linesOf } from '../files/lines.js';
import { saveFile } from '../files/save-file.js';
import {
  AdminClient,
  type ServerOptions,
  withQuery,
  withServerOptions,
} from '../server/admin-client.js';
import { outlineOf } from './backup-file.js';

export function backupCommand(): Command {
  const command = new Command('backup')
    .description(
      'write everything that a running platform holds to one file, as it is at one moment',
    )
    .argument('<file>', 'the file, or - for standard output');
  return withServerOptions(command).action(async (path: string, options: ServerOptions) => {
    await saveFile(path, linesOfBackup(AdminClient.connect(options)), createGzip());
    if (path !== '-') console.log(`Backed up to ${path}. It holds secrets, so keep it safe.`);
  });
}

async function* linesOfBackup(client: AdminClient): AsyncGenerator<string> {
  const header: BackupLine = {
    kind: 'coppice-backup',
    version: BACKUP_VERSION,
    createdAt: new Date().toISOString(),
  };
  yield `${JSON.stringify(header)}\n`;
  let at: string | undefined;
  for (const service of BACKED_UP) {
    let last: BackupLine | undefined;
    for await (const text of linesOf(
      await client.download(withQuery(`/admin/api/backup/${service}`, { at })),
    )) {
      last = outlineOf(text);
      if (last?.kind === 'part') at = last.at;
      yield `${text}\n`;
    }
    if (last?.kind !== 'end')
      throw new Error(
        `The backup of ${service} has failed: ${last?.kind === 'failure' ? last.detail : 'it broke off.'}`,
      );
  }
}
