import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const PATH = `${process.env.PATH}:/usr/sbin`;
const env = { ...process.env, PATH, DEBIAN_FRONTEND: 'noninteractive' };
const run = (command, ...args) => spawnSync(command, args, { env, stdio: 'ignore' });
const works = (...command) => run(...command).status === 0;

/** Checks by Debian package. These fetch and run the servers. */
const servers = {
  'python3-pip': () => works('python3', '-m', 'pip', '--version'),
  'default-jre-headless': () => works('java', '-version'),
  maven: () => works('mvn', '--version'),
};

const vcl = resolve('deploy/varnish/default.vcl');

const varnish = {
  'varnish varnish-modules': () => works('varnishd', '-j', 'none', '-C', '-f', vcl),
};

const tests = {
  ...servers,
  ...varnish,
  'chromium fonts-liberation': () => works('chromium', '--version'),
  'nginx-light': () => works('nginx', '-v'),
};

const needs = {
  tests,
  checks: {
    ...tests,
    'docker-compose': () => works('docker-compose', 'version'),
    prometheus: () => works('promtool', '--version'),
    kubectl: () => works('kubectl', 'version', '--client'),
  },
  chaos: { ...servers, ...varnish },
  benchmarks: { ...servers, ...varnish, wrk: () => !run('wrk', '--version').error },
};

export function requireSystemPackages(purpose) {
  const missing = Object.entries(needs[purpose]).flatMap(([names, isThere]) =>
    isThere() ? [] : [names],
  );
  if (missing.length === 0) return;

  const command = `apt-get update && apt-get install -y --no-install-recommends ${missing.join(' ')}`;
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) {
    console.error(`More must be installed for the ${purpose}. On Debian or Ubuntu:`);
    console.error(`  sudo sh -c '${command}'`);
    process.exit(1);
  }
  console.log(`Installing for the ${purpose}: ${missing.join(' ')}`);
  const { status } = spawnSync('sh', ['-c', command], { stdio: 'inherit', env });
  if (status !== 0) process.exit(status ?? 1);
}
