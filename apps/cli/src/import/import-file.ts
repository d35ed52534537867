import type { ImportQuery, JobAnswer } from '#contracts';
import { type AdminClient, Refused } from '../server/admin-client.js';

export async function treeExists(client: AdminClient, tree: string): Promise<boolean> {
  try {
    await client.get(`/trees/${encodeURIComponent(tree)}`);
    return true;
  } catch (error) {
    if (error instanceof Refused && error.problem.status === 404) return false;
    throw error;
  }
}

export function startImport(
  client: AdminClient,
  tree: string,
  file: Buffer,
  query: ImportQuery,
): Promise<JobAnswer> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const search = new URLSearchParams(
    given.map(([name, value]): [string, string] => [name, String(value)]),
  );
  return client.post(`/trees/${encodeURIComponent(tree)}/imports?${search.toString()}`, file);
}
