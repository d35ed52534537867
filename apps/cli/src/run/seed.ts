import { resolve } from 'node:path';
import type { Project } from '#project';
import { startImport, treeExists } from '../import/import-file.js';
import type { AdminClient } from '../server/admin-client.js';
import { followJob } from '../server/follow-job.js';
import { readInput } from '../tree/file-arguments.js';

export interface Seeded {
  tree: string;
  revision: string;
}

/** Creates the project's trees that are missing. One that exists belongs to its editors. */
export async function seed(client: AdminClient, project: Project): Promise<Seeded[]> {
  const seeded: Seeded[] = [];
  for (const { seed: paths, ...tree } of project.trees) {
    if (await treeExists(client, tree.key)) continue;
    const files = new Map<string, Buffer>();
    for (const [locale, path] of Object.entries(paths)) {
      files.set(locale, await readInput(resolve(project.folder, path)));
    }

    await client.post('/trees', tree);
    const jobs = [];
    for (const [locale, file] of files) {
      jobs.push(await startImport(client, tree.key, file, { locale, publish: true }));
    }
    for (const { id } of jobs) {
      const { revision } = await followJob(client, id);
      if (revision) seeded.push({ tree: tree.key, revision });
    }
  }
  return seeded;
}
