import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '#platform';
import type { Project, SetUp } from '#project';
import type { AdminClient } from '../server/admin-client.js';

/** True if it has run. A failure does not keep the platform from running, and is tried again at the next start. */
export async function setUpOnce(
  { folder, extensions: { setUp } }: Project,
  client: AdminClient,
  dataDir: string,
): Promise<boolean> {
  const mark = join(dataDir, 'set-up');
  if (!setUp || existsSync(mark)) return false;
  const admin: SetUp['admin'] = (method, path, body) =>
    client.request(method, `/admin/api${path}`, body);
  try {
    await setUp({ admin, folder });
    writeFileSync(mark, `${new Date().toISOString()}\n`);
  } catch (error) {
    console.log(
      `Warning: the project's setUp has failed, and runs again at the next start: ${messageOf(error)}`,
    );
  }
  return true;
}
