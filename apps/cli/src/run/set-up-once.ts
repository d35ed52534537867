import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '#platform';
import type { Project } from '#project';
import type { AdminClient } from '../server/admin-client.js';
import { runSetUp } from '../set-up/set-up.js';

/** True if it has run. A failure does not keep the platform from running, and is tried again at the next start. */
export async function setUpOnce(
  project: Project,
  client: AdminClient,
  dataDir: string,
): Promise<boolean> {
  const mark = join(dataDir, 'set-up');
  if (!project.extensions.setUp || existsSync(mark)) return false;
  try {
    await runSetUp(project, client);
    writeFileSync(mark, `${new Date().toISOString()}\n`);
  } catch (error) {
    console.log(
      `Warning: the project's setUp has failed, and runs again at the next start: ${messageOf(error)}`,
    );
  }
  return true;
}
