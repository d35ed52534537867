import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { TreeAnswer } from '#contracts';
import { withQuery } from '../api/http.js';
import { useApi, useList } from '../api/queries.js';
import { type Scope, useOverview, useRevision } from '../api/trees.js';
import type { Collection } from '../forms/model.js';
import { Choice, useUrlState } from '../ui/params.js';
import { Loaded } from '../ui/states.js';

interface InTreeProps {
  tree: string;
  home: string;
  children: (scope: Scope) => ReactNode;
}

/** Loads a tree in the locale of the URL, and keeps what is shown of it current. */
export function InTree({ tree: key, home, children }: InTreeProps): ReactNode {
  const [{ locale }] = useUrlState();
  const tree = useApi<TreeAnswer>(`/trees/${key}`);
  const overview = useOverview(key, locale);
  const collections = useList<Collection>('/collections');
  useRevision(key);
  return (
    <Loaded query={tree}>
      {(found) => (
        <Loaded query={overview}>
          {(own) => (
            <Loaded query={collections}>
              {({ items }) =>
                children({
                  ...own,
                  tree: found,
                  home,
                  collection: items.find((each) => each.key === key),
                })
              }
            </Loaded>
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

export function languageOf(locale: string): string {
  try {
    return (
      new Intl.DisplayNames('en', { type: 'language' }).of(locale.replaceAll('_', '-')) ?? locale
    );
  } catch {
    return locale;
  }
}

/** With `translated`, it tells which locales a node lacks. */
export function LocaleSwitch({
  scope: { locales, locale },
  translated,
}: {
  scope: Pick<Scope, 'locale' | 'locales'>;
  translated?: string[];
}): ReactNode {
  const [path, navigate] = useLocation();
  const [params] = useUrlState();
  const options = locales.map((each): [string, string] => [
    each,
    languageOf(each) + (translated?.includes(each) === false ? ' (missing)' : ''),
  ]);
  return (
    locales.length > 1 && (
      <Choice
        label="Language"
        value={locale}
        options={options}
        onChange={(next) => navigate(withQuery(path, { ...params, locale: next }))}
      />
    )
  );
}
