import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const env = {
  ...process.env,
  PATH: `${process.env.PATH}:/usr/sbin`,
  DEBIAN_FRONTEND: 'noninteractive',
};
const works = (command, ...args) => spawnSync(command, args, { env }).status === 0;

const compilesVcl = () =>
  works('varnishd', '-j', 'none', '-C', '-f', `${process.cwd()}/deploy/varnish/default.vcl`);

/** What the tests need beside Node, by Debian package. */
const needs = {
  'python3-pip': () => works('python3', '-m', 'pip', '--version'),
  'default-jre-headless': () => works('java', '-version'),
  maven: () => works('mvn', '--version'),
  'varnish varnish-modules': compilesVcl,
};

export function requireSystemPackages() {
  const missing = Object.keys(needs)
    .filter((name) => !needs[name]())
    .flatMap((names) => names.split(' '));
  if (missing.length === 0) return;

  const command = `apt-get update && apt-get install -y ${missing.join(' ')}`;
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) {
    console.error(
      `The tests need more than is installed. On Debian or Ubuntu:\n  sudo sh -c '${command}'`,
    );
    process.exit(1);
  }
  console.log(`Installing what the tests need: ${missing.join(', ')}`);
  const { status } = spawnSync('sh', ['-c', command], { stdio: 'inherit', env });
  if (status !== 0) process.exit(status ?? 1);
}
