import {
  FolderTree,
  LayoutList,
  LogOut,
  type LucideIcon,
  Puzzle,
  Target,
  User,
} from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link, useLocation } from 'wouter';
import type { TreeAnswer } from '#contracts';
import { homeOf } from '../api/trees.js';
import { useUser } from '../session/rights.js';
import { logOut } from '../session/session.js';
import type { View } from './views.js';

interface Entry {
  path: string;
  title: string;
  group: string;
  icon?: LucideIcon;
}

const GROUPS = ['Sites', 'Work', 'Collections', 'Project', 'Setup', 'Security', 'Operations'];
const WITH_VIEWS_OF_THEIR_OWN = ['media', 'redirects', 'settings'];

function entryOf(tree: TreeAnswer): Entry {
  const [group, icon] =
    tree.kind === 'site'
      ? ['Sites', FolderTree]
      : tree.key === 'audiences'
        ? ['Setup', Target]
        : ['Collections', LayoutList];
  return { path: homeOf(tree), title: tree.name, group, icon };
}

export function Navigation({
  trees,
  views,
  onGo,
}: {
  trees: TreeAnswer[];
  views: View[];
  onGo: () => void;
}): ReactNode {
  const [location] = useLocation();
  const { name, username } = useUser();
  useEffect(
    () =>
      void document
        .querySelector('.navigation details [aria-current]')
        ?.scrollIntoView({ block: 'nearest' }),
    [location],
  );
  const entries: Entry[] = [
    ...views,
    ...trees.filter(({ key }) => !WITH_VIEWS_OF_THEIR_OWN.includes(key)).map(entryOf),
  ];
  const ofTree = (path: string): string =>
    `${path.replace(/^\/(collections|trees)\/media/, '/media').replace(/^\/collections\//, '/trees/')}/`;
  const isCurrent = ({ path }: Pick<Entry, 'path'>): boolean =>
    ofTree(location).startsWith(ofTree(path));
  const link = ({ path, title, icon: Icon = Puzzle }: Omit<Entry, 'group'>): ReactNode => (
    <Link
      key={path}
      href={path}
      aria-current={isCurrent({ path }) ? 'page' : undefined}
      onClick={onGo}
    >
      <Icon size={16} />
      {title}
    </Link>
  );
  return (
    <nav className="navigation" aria-label="Main">
      <div className="brand">Coppice</div>
      {GROUPS.map((group, at) => {
        const own = entries.filter((entry) => entry.group === group);
        return (
          own.length > 0 && (
            <details key={group} open={at < 4 || own.some(isCurrent)}>
              <summary>{group}</summary>
              {own.map(link)}
            </details>
          )
        );
      })}
      <footer>
        {link({ path: '/profile', title: name || username, icon: User })}
        <button aria-label="Log out" title="Log out" onClick={() => void logOut()}>
          <LogOut size={16} />
        </button>
      </footer>
    </nav>
  );
}
