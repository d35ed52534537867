import {
  Activity,
  ArrowRightLeft,
  ChartColumn,
  DatabaseZap,
  Globe,
  Image,
  Inbox,
  KeyRound,
  Languages,
  ListChecks,
  LockKeyhole,
  type LucideIcon,
  ScrollText,
  Settings,
  ShieldCheck,
  Trash2,
  Upload,
  User,
  Users,
  UsersRound,
  Webhook,
} from 'lucide-react';
import { type ComponentType, lazy } from 'react';
import type { TreeAnswer } from '#contracts';
import type { Can } from '../session/rights.js';

export interface View {
  path: string;
  title: string;
  group: string;
  icon?: LucideIcon;
  /** `id` is the part of the URL after its path. */
  component: ComponentType<{ id?: string }>;
  isOffered(can: Can, trees: TreeAnswer[]): boolean;
}

type Loader<Name extends string> = () => Promise<Record<Name, View['component']>>;

function view<Name extends string>(
  group: string,
  path: string,
  title: string,
  icon: LucideIcon,
  isOffered: string | View['isOffered'],
  load: Loader<Name>,
  name: Name,
): View {
  const component = lazy<View['component']>(async () => ({ default: (await load())[name] }));
  return {
    group,
    path,
    title,
    icon,
    component,
    isOffered: typeof isOffered === 'string' ? (can) => can(isOffered) : isOffered,
  };
}

const has =
  (key: string): View['isOffered'] =>
  (_, trees) =>
    trees.some((tree) => tree.key === key);
const viewsWholeSite: View['isOffered'] = (can, trees) =>
  trees.some(({ kind, key }) => kind === 'site' && can(`tree:${key}`));
const hasAny: View['isOffered'] = (_, trees) => trees.length > 0;
const inSomeTree =
  (permission: 'add' | 'security'): View['isOffered'] =>
  (can, trees) =>
    trees.some(({ key }) => can(`tree:${key}`, permission));

/** All but the views of trees. Each loads when it is first opened. */
export const VIEWS: View[] = [
  view(
    'Work',
    '/media',
    'Media',
    Image,
    has('media'),
    () => import('../media/library.js'),
    'Library',
  ),
  view(
    'Work',
    '/review',
    'Review queue',
    Inbox,
    hasAny,
    () => import('../work/review.js'),
    'Review',
  ),
  view(
    'Work',
    '/translations',
    'Translations',
    Languages,
    (_, trees) => trees.some(({ locales }) => locales.length > 1),
    () => import('../work/translations.js'),
    'Translations',
  ),
  view(
    'Work',
    '/visits',
    'Visits',
    ChartColumn,
    viewsWholeSite,
    () => import('../work/visits.js'),
    'Visits',
  ),
  view(
    'Work',
    '/import',
    'Import',
    Upload,
    inSomeTree('add'),
    () => import('../imports/import-view.js'),
    'ImportView',
  ),
  view('Work', '/trash', 'Trash', Trash2, 'trash', () => import('../work/trash.js'), 'Trash'),
  view('Setup', '/sites', 'Sites', Globe, 'trees', () => import('../setup/trees.js'), 'Trees'),
  view(
    'Setup',
    '/settings',
    'Settings',
    Settings,
    'settings',
    () => import('../setup/settings.js'),
    'Settings',
  ),
  view(
    'Setup',
    '/redirects',
    'Redirects',
    ArrowRightLeft,
    has('redirects'),
    () => import('../setup/redirects.js'),
    'Redirects',
  ),
  view('Setup', '/tasks', 'Tasks', ListChecks, 'tasks', () => import('../work/tasks.js'), 'Tasks'),
  view(
    'Security',
    '/users',
    'Users',
    Users,
    'users',
    () => import('../security/accounts.js'),
    'Users',
  ),
  view(
    'Security',
    '/groups',
    'Groups',
    UsersRound,
    'users',
    () => import('../security/accounts.js'),
    'Groups',
  ),
  view(
    'Security',
    '/roles',
    'Roles',
    ShieldCheck,
    'roles',
    () => import('../security/accounts.js'),
    'Roles',
  ),
  view(
    'Security',
    '/realms',
    'Realms',
    LockKeyhole,
    inSomeTree('security'),
    () => import('../security/realms.js'),
    'Realms',
  ),
  view(
    'Security',
    '/tokens',
    'API tokens',
    KeyRound,
    'tokens',
    () => import('../security/tokens.js'),
    'Tokens',
  ),
  view(
    'Security',
    '/audit',
    'Audit trail',
    ScrollText,
    'audit',
    () => import('../security/audit.js'),
    'Audit',
  ),
  view(
    'Operations',
    '/status',
    'Status',
    Activity,
    'operations',
    () => import('../operations/status.js'),
    'Status',
  ),
  view(
    'Operations',
    '/cache-targets',
    'Cache targets',
    DatabaseZap,
    'cache',
    () => import('../operations/cache.js'),
    'Cache',
  ),
  view(
    'Operations',
    '/webhooks',
    'Webhooks',
    Webhook,
    'webhooks',
    () => import('../operations/webhooks.js'),
    'Webhooks',
  ),
  view(
    '',
    '/profile',
    'Profile',
    User,
    () => true,
    () => import('../security/profile.js'),
    'Profile',
  ),
];
