import { SingleBar } from 'cli-progress';
import type { JobAnswer } from '#contracts';
import { type AdminClient, Refused } from './admin-client.js';

/** Waits for a job to complete, and throws what made it fail. With a label it shows progress. */
export async function followJob(
  client: AdminClient,
  id: string,
  label?: string,
): Promise<JobAnswer> {
  const bar = new SingleBar({
    format: `${label} {bar} {percentage}% | {value}/{total}`,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    noTTYOutput: true,
    linewrap: true,
  });
  let shown = false;
  const show = ({ progress: { done, total } }: JobAnswer): void => {
    if (total === null || label === undefined) return;
    if (!shown) bar.start(total, done);
    shown = true;
    bar.update(done);
  };
  const job = await client.follow<JobAnswer>(`/jobs/${id}`, show).finally(() => bar.stop());
  if (!job.error) return job;

  const { done } = job.progress;
  const kept = done > 0 ? `The first ${done} rows are stored.` : 'Nothing was stored.';
  throw new Error(`The ${job.kind} failed. ${kept}\n${new Refused(job.error).message}`);
}
