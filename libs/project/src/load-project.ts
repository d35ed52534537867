import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';
import type { z } from 'zod';
import { fieldErrors } from '#contracts';
import { projectConfig } from './config.js';

export type Project = z.output<typeof projectConfig> & { folder: string };

export class ProjectError extends Error {}

/** The project in a folder, or an empty one where there is no `coppice.config.ts`. */
export async function loadProject(folder: string): Promise<Project> {
  if (!existsSync(folder)) throw new ProjectError(`There is no folder ${folder}.`);
  const file = join(folder, 'coppice.config.ts');
  const result = projectConfig.safeParse(existsSync(file) ? await defaultExportOf(file) : {});
  if (result.success) return { ...result.data, folder };
  const errors = fieldErrors(result.error.issues, 'config');
  const lines = errors.map(({ path, message }) => `  ${path}: ${message}`);
  throw new ProjectError(`${file} is not valid:\n${lines.join('\n')}`);
}

async function defaultExportOf(file: string): Promise<unknown> {
  // The alias lets a project import "coppice" without installing it.
  const alias = { coppice: fileURLToPath(new URL('index.js', import.meta.url)) };
  try {
    return await createJiti(import.meta.url, { alias, fsCache: false }).import(file, {
      default: true,
    });
  } catch (error) {
    throw new ProjectError(`${file} cannot be loaded: ${(error as Error).message}`);
  }
}
