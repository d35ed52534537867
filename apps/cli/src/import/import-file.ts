import { createReadStream } from 'node:fs';
import type { JobAnswer } from '#contracts';
import { inScratchFolder } from '../files/input.js';
import { AdminClient, withQuery } from '../server/admin-client.js';
import { followJob } from '../server/follow-job.js';
import type { ImportOptions } from './import.command.js';
import { prepareTree } from './prepare-tree.js';
import { printReport } from './print-report.js';
import { unpack } from './unpack.js';

export function importFile(path: string, options: ImportOptions): Promise<void> {
  const { url, token, tree, parent: parentId, uploads: folder, ...given } = options;
  const client = AdminClient.connect({ url, token });
  return inScratchFolder(async (scratch) => {
    const unpacked = await unpack(path, scratch, client, { ...given, tree, folder });
    const { body, wanted, uploads, locale } = unpacked;
    const run = async (dryRun: boolean | undefined, label?: string): Promise<JobAnswer> => {
      const route = withQuery(`/trees/${encodeURIComponent(tree)}/imports`, {
        ...given,
        locale,
        parentId,
        dryRun,
      });
      const { id } = await client.post<JobAnswer>(route, createReadStream(body));
      return followJob(client, id, label);
    };

    if (given.dryRun) {
      printReport(await run(true), options);
      if (uploads.length > 0) console.log(`Files that would be uploaded first: ${uploads.length}.`);
      return;
    }
    // A file that is refused must leave no media behind.
    if (uploads.length > 0) await run(true);
    const { done, undo } = await prepareTree(client, tree, wanted);
    try {
      let sent = 0;
      for (const upload of uploads) sent += Number(await upload());
      const job = await run(undefined, 'Importing');
      for (const line of done) console.log(line);
      if (sent > 0) console.log(`Files uploaded: ${sent}.`);
      printReport(job, options);
    } catch (error) {
      await undo();
      throw error;
    }
    for (const key of [tree, ...unpacked.otherTrees]) await client.untilReadable(key);
    if (given.publish || unpacked.hasStates)
      console.log(`Served at ${client.url}/api/trees/${tree}`);
    else console.log('New titles and fields are drafts. Import with --publish to serve them.');
  });
}
