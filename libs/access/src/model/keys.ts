export const ACCOUNTS_KEY = 'coppice:v2:{access}:accounts';
export const POLICY_KEY = 'coppice:v2:{access}:policy';

/** A field of both: the build, which each whole copy has anew, and the revision of the last change. */
export const STAMP = 'stamp';

export function parseStamp(stamp: string): { build: string; revision: number } {
  const [build = '', revision] = stamp.split(' ');
  return { build, revision: Number(revision) };
}
