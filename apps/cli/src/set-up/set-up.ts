import type { Project, SetUp } from '#project';
import type { AdminClient } from '../server/admin-client.js';

export async function runSetUp(
  { folder, extensions }: Project,
  client: AdminClient,
): Promise<void> {
  const admin: SetUp['admin'] = (method, path, body) =>
    client.request(method, `/admin/api${path}`, body);
  await extensions.setUp?.({ admin, folder });
}
