import { InvalidInput, Problem, type ScheduleInput } from '#contracts';
import { requireOn } from '../rights/on-node.js';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { isInTrash } from '../store/tree-snapshot.js';
import { TransitionNotAllowed } from '../workflow/transitions.js';
import { withAction } from '../workflow/with-action.js';

function withTranslation(node: NodeDoc, locale: string, change: Partial<TranslationDoc>): NodeDoc {
  const translation = node.translations[locale];
  return translation
    ? { ...node, translations: { ...node.translations, [locale]: { ...translation, ...change } } }
    : node;
}

export function setSchedule(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  input: ScheduleInput,
): NodeDoc {
  requireOn(edit, node, 'live', [locale]);
  const translation = node.translations[locale];
  if (!translation) throw new TransitionNotAllowed('schedule', `has no translation in ${locale}`);
  const { publishAt, unpublishAt } = { ...translation, ...input };
  if (publishAt && translation.status === 'archived')
    throw new TransitionNotAllowed('schedule', 'is archived');
  if (publishAt && unpublishAt && unpublishAt <= publishAt) {
    throw InvalidInput.at('unpublishAt', 'Must be after publishAt');
  }
  const changed = withTranslation(node, locale, { publishAt, unpublishAt, scheduleError: null });
  return edit.put(node, changed, 'schedule', locale);
}

/** Takes the actions whose time has come and clears them, in one transaction, so each fires once. */
export async function fireDue(edit: TreeEdit, id: string): Promise<void> {
  const located = await edit.find(id);
  if (!located) return;
  let { node } = located;
  for (const [locale, { publishAt, unpublishAt, live }] of Object.entries(node.translations)) {
    const [opens, closes] = [publishAt, unpublishAt].map(
      (time) => time !== null && time <= edit.now,
    );
    if (!opens && !closes) continue;

    const cleared = {
      publishAt: opens ? null : publishAt,
      unpublishAt: closes ? null : unpublishAt,
    };
    const waiting = withTranslation(node, locale, cleared);
    // A window that opened and closed while everything was down is not shown for a moment.
    const action = closes ? 'unpublish' : 'publish';
    try {
      if (opens && isInTrash(located)) throw new TransitionNotAllowed('publish', 'is in the trash');
      if (opens && closes && !live)
        throw new TransitionNotAllowed('publish', 'is past its unpublishAt');
      node = edit.put(node, await withAction(edit, waiting, locale, action), action, locale);
    } catch (error) {
      if (!(error instanceof Problem) || error.status >= 500) throw error;
      node = edit.put(
        node,
        withTranslation(waiting, locale, { scheduleError: error.message }),
        'schedule',
        locale,
      );
    }
  }
}
