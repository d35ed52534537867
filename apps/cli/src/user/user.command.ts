import { randomBytes } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import type { List, RoleAnswer, UserAnswer } from '#contracts';
import { escapeControls } from '#hierarchy';
import { AdminClient, type ServerOptions, withServerOptions } from '../server/admin-client.js';

interface Options extends ServerOptions {
  passwordStdin: boolean;
  admin: boolean;
  role?: string[];
  email?: string;
  removeSecondFactor?: boolean;
}

export function userCommand(): Command {
  const withPassword = (command: Command): Command =>
    withServerOptions(command)
      .argument('<name>')
      .option(
        '--password-stdin',
        'read the password from standard input; else one is made up',
        false,
      )
      .option('--admin', 'make the user an administrator', false);
  const listing = withServerOptions(new Command('list')).description('list the users');
  const creating = withPassword(new Command('create'))
    .description('create a user')
    .option('--email <address>', 'for password resets and single sign-on')
    .option('--role <names...>', 'roles to hold in every locale');
  const resetting = withPassword(new Command('reset'))
    .description('give a user a new password, and unlock and enable them')
    .option('--remove-second-factor', 'for one who has lost it and the recovery codes');
  return new Command('user')
    .description('manage users, also when nobody can log in')
    .addCommand(listing.action(list))
    .addCommand(creating.action(create))
    .addCommand(resetting.action(reset));
}

async function list(options: ServerOptions): Promise<void> {
  const client = AdminClient.connect(options);
  const roles = new Map((await rolesOf(client)).map(({ id, name }) => [id, name]));
  for (let page = 1, pages = 1; page <= pages; page++) {
    const answer = await client.get<List<'users', UserAnswer>>(`/users?limit=1000&page=${page}`);
    pages = answer.pages;
    for (const user of answer._embedded.users) {
      const notes = [
        ...user.roles.map(({ role }) => roles.get(role)),
        user.groups.length > 0 && 'in groups',
        user.locked && 'locked',
        !user.enabled && 'not enabled',
        user.secondFactor && `second factor: ${user.secondFactor}`,
      ];
      const cells = [user.username, user.email ?? '', notes.filter(Boolean).join(', ')];
      console.log(cells.map(escapeControls).join('\t'));
    }
  }
}

async function create(username: string, options: Options): Promise<void> {
  const client = AdminClient.connect(options);
  const roles = [...(options.role ?? []), ...(options.admin ? [await administrator(client)] : [])];
  await withNewPassword(options, 'Created', (password) =>
    client.post<UserAnswer>('/users', { username, email: options.email, password, roles }),
  );
}

async function reset(username: string, options: Options): Promise<void> {
  const client = AdminClient.connect(options);
  const { id, roles: held } = await client.get<UserAnswer>(
    `/users/${encodeURIComponent(username)}`,
  );
  const added = options.admin ? await administrator(client) : undefined;
  const roles = [...held.filter(({ role }) => role !== added), ...(added ? [added] : [])];
  await withNewPassword(options, 'Reset', (password) =>
    client.put<UserAnswer>(`/users/${id}`, { password, roles, locked: false, enabled: true }),
  );
  if (options.removeSecondFactor) await client.delete(`/users/${id}/second-factor`);
}

/** Never from an argument, which other users of the machine can see. */
async function withNewPassword(
  { passwordStdin }: Options,
  verb: string,
  save: (password: string) => Promise<UserAnswer>,
): Promise<void> {
  const password = passwordStdin
    ? (await text(process.stdin)).replace(/\r?\n$/, '')
    : randomBytes(12).toString('base64url');
  const { username } = await save(password);
  console.log(
    `${verb} ${escapeControls(username)}.${passwordStdin ? '' : ` Password: ${password}`}`,
  );
}

async function rolesOf(client: AdminClient): Promise<RoleAnswer[]> {
  return (await client.get<List<'roles', RoleAnswer>>('/roles?limit=10000'))._embedded.roles;
}

async function administrator(client: AdminClient): Promise<string> {
  return (await client.get<RoleAnswer>('/roles/Administrator')).id;
}
