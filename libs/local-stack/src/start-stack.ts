import { resolve } from 'node:path';
import { catalog } from './catalog.js';
import { DataFolder } from './data-folder.js';
import { cacheDirOf } from './install/cache.js';
import { chooseSource } from './install/choose-source.js';
import { findJava, thisMachine, type Machine } from './install/machine.js';
import { obtain, type LocalSource } from './install/obtain.js';
import { RunningStack } from './running-stack.js';
import { kafkaRecipe } from './servers/kafka.js';
import { mongodbRecipe } from './servers/mongodb.js';
import type { Recipe } from './servers/recipe.js';
import { redisRecipe } from './servers/redis.js';
import { explained, StackError } from './stack-error.js';
import type { LocalStack, Say, ServerName, StackOptions } from './types.js';

/** Finds or installs the servers and starts them. Rejects with nothing left running. */
export async function startStack(options: StackOptions): Promise<LocalStack> {
  const { env = process.env, say = () => {} } = options;
  const cacheDir = cacheDirOf(env);
  // A caller that passes only settings still needs pip, Maven and Java to work.
  const machine = thisMachine(env.PATH === undefined ? withSystemBasics(env) : env, cacheDir);
  const { external, local } = sortOut(options.servers, machine, say);

  const folder = await DataFolder.claim(options.dataDir).catch((error: unknown) => {
    throw explained(error);
  });
  const stack = new RunningStack(folder, external, say);
  const starting = new AbortController();
  const { signal } = starting;

  async function bringUp(name: ServerName, source: LocalSource): Promise<void> {
    const installation = await obtain(name, source, { machine, cacheDir, say, signal });
    const where = folder.surroundingsOf(name, machine.env);
    const recipe = recipeFor(name, where.cwd, installation, machine);
    await stack.add(name, { label: catalog[name].label, recipe, where }, signal);
  }

  try {
    // The first failure cancels the rest, and all have settled before anything is cleaned up.
    await Promise.all(
      [...local].map(([name, source]) =>
        bringUp(name, source).catch((error: unknown) => starting.abort(error)),
      ),
    );
    signal.throwIfAborted();
    stack.open();
    return stack;
  } catch (error) {
    await stack.stop();
    throw explained(error);
  }
}

function sortOut(
  names: ServerName[],
  machine: Machine,
  say: Say,
): { external: Record<string, string>; local: Map<ServerName, LocalSource> } {
  const external: Record<string, string> = {};
  const local = new Map<ServerName, LocalSource>();
  for (const name of new Set(names)) {
    const { label, variable } = catalog[name];
    const source = chooseSource(name, machine);
    if (source.kind === 'missing') throw new StackError(source.advice);
    if (source.kind === 'url') {
      external[variable] = source.url;
      // Not the URL itself, which may hold a password.
      say(`${label}: using the server in ${variable}`);
    } else {
      local.set(name, source);
    }
  }
  return { external, local };
}

function recipeFor(name: ServerName, folder: string, found: string, machine: Machine): Recipe {
  if (name === 'mongodb') return mongodbRecipe(folder, found);
  if (name === 'redis') return redisRecipe(folder, found);
  return kafkaRecipe(folder, found, resolve(findJava(machine) ?? 'java'));
}

function withSystemBasics(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const ours = Object.values(catalog).flatMap(({ variable, setting }) => [variable, setting]);
  const basics = Object.entries(process.env).filter(([name]) => !ours.includes(name));
  return { ...Object.fromEntries(basics), ...env };
}
