import { catalog } from '../catalog.js';
import type { ServerName } from '../types.js';
import type { Machine } from './machine.js';

/** By package manager. Linux distributions do not carry MongoDB. */
const installCommands: Record<ServerName, Record<string, string>> = {
  mongodb: { brew: 'brew install mongodb/brew/mongodb-community' },
  redis: {
    'apt-get': 'sudo apt-get install redis-server',
    dnf: 'sudo dnf install valkey',
    pacman: 'sudo pacman -S valkey',
    apk: 'sudo apk add redis',
    brew: 'brew install redis',
  },
  kafka: {
    'apt-get': 'sudo apt-get install default-jre-headless maven',
    dnf: 'sudo dnf install java-latest-openjdk-headless maven',
    pacman: 'sudo pacman -S jre-openjdk-headless maven',
    apk: 'sudo apk add openjdk17-jre-headless maven',
    brew: 'brew install --cask temurin && brew install maven',
  },
};

const needs: Record<ServerName, string> = {
  mongodb: 'MongoDB 6.0 or later',
  redis: 'Redis 7.0 or later',
  kafka: 'Java 17 or later and Maven',
};

export function installAdvice(name: ServerName, { platform, find }: Machine): string {
  const { label, variable, setting } = catalog[name];
  const elsewhere = `run \`docker compose up\` and set ${variable}`;
  if (platform === 'win32') return `To run ${label} on Windows, use WSL, or ${elsewhere}.`;

  const command = Object.entries(installCommands[name]).find(([manager]) =>
    platform === 'darwin' ? manager === 'brew' : find(manager),
  )?.[1];
  return [
    `To run ${label}, install ${needs[name]}${command ? `:\n  ${command}` : '.'}`,
    `Or name an installation in ${setting}, or ${elsewhere}.`,
  ].join('\n');
}
