// Installs and builds what is missing or out of date, so that a fresh clone needs no other step.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { requireSystemPackages } from './system-packages.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function whenChanged(stamp, files, announcement, npmArguments) {
  const hash = createHash('sha256');
  for (const file of files.sort()) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;

  console.log(announcement);
  const { status } = spawnSync('npm', npmArguments, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, digest);
}

const purpose = process.argv[2];
if (purpose) requireSystemPackages(purpose);

// npm runs this after an install too, which is how a package from a git URL gets built.
if (!['install', 'ci'].includes(process.env.npm_command)) {
  whenChanged(
    'node_modules/.coppice-installed',
    ['package-lock.json'],
    'Installing dependencies…',
    ['ci', '--include=dev', '--loglevel=error'],
  );
} else if (!existsSync('node_modules/@nestjs/cli')) process.exit(0);

const sources = ['apps', 'libs', 'bench'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(tsx?|css|html|svg)$/.test(name) && !name.endsWith('.spec.ts'))
    .map((name) => `${folder}/${name}`),
);
const settings = ['package-lock.json', 'tsconfig.json', 'tsconfig.build.json'];
whenChanged('dist/.built', [...sources, ...settings], 'Building…', ['run', '--silent', 'build']);
