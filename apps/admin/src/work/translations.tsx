import type { ReactNode } from 'react';
import type { TranslationAnswer } from '#contracts';
import { withQuery } from '../api/http.js';
import { useList } from '../api/queries.js';
import { homeOf, linkTo, useTrees } from '../api/trees.js';
import { languageOf } from '../tree/in-tree.js';
import { Card, Page } from '../ui/page.js';
import { Choice, useUrlState } from '../ui/params.js';
import { Empty } from '../ui/states.js';
import { ListTable, PAGE_SIZE } from '../ui/table.js';
import { Mark, timeOf } from '../ui/text.js';
import { hasWorkflow } from './review.js';

export function Translations(): ReactNode {
  const trees = useTrees().filter((tree) => hasWorkflow(tree) && tree.locales.length > 1);
  const [params, set] = useUrlState();
  const tree = trees.find(({ key }) => key === params.tree) ?? trees[0];
  const locales = tree?.locales ?? [];
  const {
    from = locales[0],
    locale = locales.find((each) => each !== from) ?? '',
    state,
    page,
  } = params;
  const list = useList<TranslationAnswer>(
    tree
      ? withQuery(`/trees/${tree.key}/translations`, {
          from,
          locale,
          state,
          page,
          limit: PAGE_SIZE,
        })
      : null,
    { keep: true },
  );
  if (!tree)
    return (
      <Page title="Translations">
        <Empty>No tree has more than one language.</Empty>
      </Page>
    );

  const languages = (word: string, except?: string): [string, string][] =>
    locales.filter((each) => each !== except).map((each) => [each, `${word} ${languageOf(each)}`]);
  return (
    <Page
      title="Translations"
      actions={
        <>
          <Choice
            label="Tree"
            value={tree.key}
            options={trees.map(({ key, name }) => [key, name])}
            onChange={(next) => set({ tree: next, from: null, locale: null })}
          />
          <Choice
            label="From"
            value={from}
            options={languages('From')}
            onChange={(next) => set({ from: next, locale: null })}
          />
          <Choice
            label="Into"
            value={locale}
            options={languages('Into', from)}
            onChange={(next) => set({ locale: next })}
          />
          <Choice
            label="State"
            value={state}
            options={[
              ['', 'Missing or outdated'],
              ['missing', 'Missing'],
              ['outdated', 'Outdated'],
            ]}
            onChange={(next) => set({ state: next })}
          />
        </>
      }
    >
      <Card>
        <ListTable
          query={list}
          empty="Everything is translated and up to date."
          onPage={(next) => set({ page: next })}
          linkOf={({ id }) => linkTo({ home: homeOf(tree), locale }, `/nodes/${id}`)}
          columns={[
            { title: 'Title', cell: ({ title }) => title },
            {
              title: 'Translation',
              cell: (row) =>
                row.state === 'missing' ? (
                  <Mark>Missing</Mark>
                ) : (
                  <Mark tone="waiting">Outdated</Mark>
                ),
            },
            { title: 'Source changed', cell: ({ sourceChangedAt }) => timeOf(sourceChangedAt) },
          ]}
        />
      </Card>
    </Page>
  );
}
