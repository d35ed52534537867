import { setImmediate } from 'node:timers/promises';
import {
  type FieldError,
  type ImportDetails,
  type ImportOutcome,
  InvalidInput,
  Problem,
} from '#contracts';
import type { Entry, ImportPlan } from './plan.js';
import type { Trial } from './trial.js';

export type Report = Record<ImportOutcome, number>;

export const NO_OUTCOMES: Report = { created: 0, updated: 0, moved: 0, unchanged: 0, skipped: 0 };

const MAX_LISTED = 1000;

/** Takes every step of an import without writing. Throws all that it would be refused for. */
export async function rehearse(
  plan: ImportPlan,
  trial: Trial,
  pace: (step: () => Promise<void>) => Promise<void>,
): Promise<{ report: Report; changes: ImportDetails['changes'] }> {
  const report = { ...NO_OUTCOMES };
  const changes: ImportDetails['changes'] = [];
  const errors: FieldError[] = [];
  let first: Problem | undefined;

  async function attempt(entry: Entry): Promise<void> {
    const { where, id, title } = entry;
    try {
      const outcome = await (entry.foresee?.() ?? entry.apply());
      report[outcome]++;
      if (outcome !== 'unchanged' && changes.length < MAX_LISTED)
        changes.push({ where, id: id.slice(0, 255), title: title.slice(0, 200), outcome });
    } catch (error) {
      if (!(error instanceof Problem) || error.status >= 500) throw error;
      first ??= error;
      const messages = error.extra.errors?.map(({ path, message }) => `${path}: ${message}`);
      for (const message of messages ?? [error.message]) errors.push({ path: where, message });
      await entry.standIn?.();
    }
  }

  for (let done = 0; done < plan.size && errors.length < MAX_LISTED;) {
    await pace(async () => {
      const edit = await trial.editOf(plan.treeOf(done));
      const entries = await plan.take(edit, done);
      for (const entry of entries) {
        await attempt(entry);
        if (++done % 100 === 0) await setImmediate();
      }
      edit.keepOnly(entries.at(-1)?.id ?? '');
    });
  }
  if (!first) return { report, changes };
  const lineOf = ({ path }: FieldError): number => Number(path.split(' ')[1]) || 0;
  const all = new InvalidInput(errors.sort((a, b) => lineOf(a) - lineOf(b)));
  throw first instanceof InvalidInput
    ? all
    : new Problem(first.status, first.kind, all.message, all.extra);
}
