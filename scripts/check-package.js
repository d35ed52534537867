// Installs the package in an empty folder, as a user who is not root, and uses it.
// With --git it comes from this repository's last commit, and else from `npm pack`.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const NOBODY = 65_534;
const isRoot = process.getuid() === 0;
const home = mkdtempSync(join(tmpdir(), 'coppice-package-'));
const [folder, project] = [join(home, 'empty'), join(home, 'empty/site')];
const own = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' }).trim();

const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_|XDG_|COPPICE_|OTEL_|MONGODB_URL|REDIS_URL)/.test(name),
);
const registry = own('npm', 'config', 'get', 'registry');
const user = {
  env: {
    ...Object.fromEntries(inherited),
    HOME: home,
    npm_config_registry: registry,
    npm_config_update_notifier: 'false',
  },
  ...(isRoot && { uid: NOBODY, gid: NOBODY }),
};
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { ...user, cwd, encoding: 'utf8' });

function obtain() {
  if (!process.argv.includes('--git'))
    return join(
      home,
      own('npm', 'pack', '--silent', '--pack-destination', home).split('\n').at(-1),
    );
  own('git', 'clone', '--quiet', '--bare', '--no-hardlinks', '.', join(home, 'coppice.git'));
  return `git+file://${home}/coppice.git`;
}

async function use(url) {
  const text = async (path) => {
    const response = await fetch(url + path);
    assert.equal(response.status, 200, path);
    return response.text();
  };
  assert.match(await text('/'), /<h1/);
  await text(/src="(\/admin\/[^"]+\.js)"/.exec(await text('/admin'))[1]);
  writeFileSync(join(project, 'zoo.csv'), 'id,parent,title\n1,,Animals\n2,1,Horses\n');
  run(project, 'npx', '--no', 'coppice', 'import', 'zoo.csv', '--tree', 'zoo', '--publish');
  assert.match(await text('/animals/horses?site=zoo'), /Horses/);
  run(project, 'npx', '--no', 'coppice', 'verify');
}

try {
  const source = obtain();
  mkdirSync(folder);
  if (isRoot) own('chown', '-R', `${NOBODY}:${NOBODY}`, home);
  run(folder, 'npm', 'install', '--loglevel=error', '--no-audit', '--no-fund', source);
  run(folder, 'npx', '--no', 'coppice', 'init', 'site');

  const server = spawn(join(folder, 'node_modules/.bin/coppice'), ['start', '--port', '0'], {
    ...user,
    cwd: project,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(server, 'exit');
  await new Promise((started, failed) => {
    server.stdout.on('data', (chunk) => chunk.includes('Coppice is running') && started());
    void ended.then(() => failed(new Error('It did not start.')));
  });
  const { url } = JSON.parse(readFileSync(join(project, '.coppice/server.json'), 'utf8'));
  await use(url).finally(() => server.kill() && ended);
  console.log('The installed package starts a project, imports, and serves the site and the admin');
} finally {
  rmSync(home, { recursive: true, force: true });
}
