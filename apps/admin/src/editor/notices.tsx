import { Alert, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { NodeAnswer } from '#contracts';
import { request } from '../api/http.js';
import { type Scope, nodesPath } from '../api/trees.js';
import { allows } from '../session/rights.js';
import { languageOf } from '../tree/in-tree.js';
import { ActButton } from '../ui/actions.js';
import { timeOf } from '../ui/text.js';

export function copyLocale(
  scope: Scope,
  { id, _hash }: NodeAnswer,
  from: string,
): Promise<unknown> {
  return request('POST', nodesPath(scope, `/${id}/copy-locale`), { from, _hash });
}

/** What an editor should know of a node's state. */
export function NodeNotices({
  scope,
  node,
  isDirty,
}: {
  scope: Scope;
  node: NodeAnswer;
  isDirty: boolean;
}): ReactNode {
  const { status, publishAt, unpublishAt, scheduleError, availableLocales } = node;
  const plans = [
    publishAt && `It will be published on ${timeOf(publishAt)}.`,
    unpublishAt && `It goes offline on ${timeOf(unpublishAt)}.`,
  ];
  return (
    <>
      {status === null && !isDirty && (
        <Alert title={`There is no ${languageOf(scope.locale)} version yet`}>
          <Group gap="xs">
            {allows(node, 'edit') && 'Write one below, or start from another language.'}
            {(allows(node, 'edit') ? availableLocales : []).map((from) => (
              <ActButton key={from} size="compact-sm" work={() => copyLocale(scope, node, from)}>
                Copy from {languageOf(from)}
              </ActButton>
            ))}
          </Group>
        </Alert>
      )}
      {status === 'archived' && (
        <Alert>It is archived. Take it out of the archive to edit it.</Alert>
      )}
      {plans.some(Boolean) && <Alert>{plans.filter(Boolean).join(' ')}</Alert>}
      {scheduleError && (
        <Alert color="yellow" title="The schedule was not kept">
          {scheduleError}
        </Alert>
      )}
    </>
  );
}
