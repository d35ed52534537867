import { Burger, Button } from '@mantine/core';
import { ModalsProvider } from '@mantine/modals';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, Suspense, useMemo, useState } from 'react';
import { Link, Redirect, Route, Switch, useLocation } from 'wouter';
import type { TreeAnswer } from '#contracts';
import { isStatus } from '../api/http.js';
import { useList } from '../api/queries.js';
import { TREES, homeOf } from '../api/trees.js';
import { CollectionView } from '../collections/collection-view.js';
import { WidgetContext } from '../forms/fields.js';
import { widgetFinder } from '../forms/widgets/index.js';
import { useCan } from '../session/rights.js';
import { type NodeRoute, TreeView } from '../tree/tree-view.js';
import { Page } from '../ui/page.js';
import { Contained, Empty, Failure, Loading } from '../ui/states.js';
import { Navigation } from './navigation.js';
import { type Additions, loadProjectModule } from './project-module.js';
import { VIEWS, type View } from './views.js';

export function Shell(): ReactNode {
  const trees = useList<TreeAnswer>(TREES);
  const { data: additions } = useQuery({
    queryKey: ['project'],
    queryFn: loadProjectModule,
    staleTime: Infinity,
  });
  // A site's member has no trees to list, and still has a profile.
  const found = trees.data?.items ?? (isStatus(trees.error, 403) ? [] : undefined);
  if (found && additions) return <Frame trees={found} additions={additions} />;
  return trees.error && !found ? (
    <Failure error={trees.error} onRetry={() => void trees.refetch()} />
  ) : (
    <Loading />
  );
}

function Frame({ trees, additions }: { trees: TreeAnswer[]; additions: Additions }): ReactNode {
  const can = useCan();
  const [location] = useLocation();
  const [isOpen, setOpen] = useState(false);
  const widgets = useMemo(() => widgetFinder(additions.widgets), [additions]);
  const views = [...VIEWS, ...additions.views].filter((view) => view.isOffered(can, trees));
  return (
    <WidgetContext value={widgets}>
      <ModalsProvider modalProps={{ zIndex: 250 }}>
        <div className="shell" data-open={isOpen || undefined}>
          <div className="menu-bar">
            <Burger
              size="sm"
              color="white"
              aria-label="Menu"
              opened={isOpen}
              onClick={() => setOpen(!isOpen)}
            />
            Coppice
          </div>
          <Navigation trees={trees} views={views} onGo={() => setOpen(false)} />
          <main>
            <Contained key={location.split('/')[1]}>
              <Suspense fallback={<Loading />}>
                <Routes trees={trees} views={views} />
              </Suspense>
            </Contained>
          </main>
        </div>
      </ModalsProvider>
    </WidgetContext>
  );
}

function Routes({ trees, views }: { trees: TreeAnswer[]; views: View[] }): ReactNode {
  const first = trees.find(({ kind }) => kind === 'site');
  const mayCreate = useCan()('trees', 'add');
  return (
    <Switch>
      <Route path="/">
        {first ? (
          <Redirect replace to={homeOf(first)} />
        ) : (
          <Page title="Welcome">
            <Empty
              action={
                mayCreate && (
                  <Button component={Link} href="/sites/new">
                    Create a site
                  </Button>
                )
              }
            >
              There is no site that you may view.
            </Empty>
          </Page>
        )}
      </Route>
      <Route<NodeRoute & Record<string, string>> path="/trees/:tree/:part?/:id?/:tab?">
        {(route) => <TreeView {...route} />}
      </Route>
      <Route<NodeRoute & Record<string, string>> path="/collections/:tree/:part?/:id?/:tab?">
        {(route) => <CollectionView {...route} />}
      </Route>
      {views.map(({ path, component: Component }) => (
        <Route<{ id?: string }> key={path} path={`${path}/:id?`}>
          {({ id }) => <Component id={id} />}
        </Route>
      ))}
      <Route>
        <Page title="Not found">
          <Empty>There is no such view, or it is not for you.</Empty>
        </Page>
      </Route>
    </Switch>
  );
}
