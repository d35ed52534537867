import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { types } from 'node:util';
import { createJiti } from 'jiti';
import { type JsonObject, fieldErrors, jsonObject } from '#contracts';
import type { ConfigPath, Findings, Source } from '#schema';
import * as authoring from './authoring.js';
import { type Config, configShape } from './config.js';

export const CONFIG_FILE = 'coppice.config.ts';

/** Its default export; nothing if there is no such file or it fails. */
export async function importConfig(folder: string, findings: Findings): Promise<JsonObject> {
  const file = join(folder, CONFIG_FILE);
  if (!existsSync(file)) return {};
  // A project imports "coppice" without installing it, and gets the running version.
  const virtualModules = { coppice: authoring };
  try {
    const jiti = createJiti(import.meta.url, {
      virtualModules,
      fsCache: false,
      interopDefault: false,
    });
    const { default: config } = await jiti.import<{ default?: JsonObject }>(file);
    if (config && jsonObject.safeParse(config).success) return config;
    findings.error({ file: CONFIG_FILE, line: 1 }, 'Must export defineConfig({…}) as its default.');
  } catch (error) {
    const [cause = ''] = (types.isNativeError(error) ? error.message : String(error)).split('\n');
    findings.error(thrownAt(error, folder), `Cannot be loaded: ${cause.trim()}`);
  }
  return {};
}

/** The first of the project's own files that an error names. */
function thrownAt(error: unknown, folder: string): Source {
  const { message = '', stack = '' } = types.isNativeError(error) ? error : {};
  for (const text of `${message}\n${stack}`.split('\n')) {
    const start = text.indexOf(join(folder, '/'));
    const [, path, line] = /^(.+?):(\d+):\d+/.exec(start < 0 ? '' : text.slice(start)) ?? [];
    if (path && !path.includes('node_modules', folder.length)) {
      return { file: relative(folder, path), line: Number(line) };
    }
  }
  return { file: CONFIG_FILE, line: 1 };
}

/** A bad member is reported and left at its default, so that the others can still be checked. */
export function parseConfig(
  raw: JsonObject,
  locate: (path: ConfigPath) => Source,
  findings: Findings,
): Config {
  const config: JsonObject = {};
  for (const [name, shape] of Object.entries(configShape)) {
    const result = shape.safeParse(raw[name]);
    for (const { path, message } of fieldErrors(result.error?.issues ?? [], name)) {
      findings.error(locate(path.split('.')), `${path}: ${message}`);
    }
    config[name] = result.success ? result.data : shape.parse(undefined);
  }
  for (const name of Object.keys(raw)) {
    if (!Object.hasOwn(configShape, name)) findings.error(locate([name]), `${name}: Is not known`);
  }
  return config as Config;
}
