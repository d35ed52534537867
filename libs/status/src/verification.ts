import type { Verification } from '#contracts';

const NAMED = 100;

export async function verificationOf(
  compared: number,
  found: Iterable<string> | AsyncIterable<string>,
): Promise<Verification> {
  const verification: Verification = { compared, total: 0, differences: [] };
  for await (const difference of found)
    if (++verification.total <= NAMED) verification.differences.push(difference);
  return verification;
}
