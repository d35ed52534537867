import { type Finding, type Schema, formatFinding } from '#schema';
import type { DeclaredTree } from './config.js';
import type { Extensions } from './extensions.js';

/** What a project's folder declares. */
export class Project {
  constructor(
    readonly folder: string,
    readonly schema: Schema,
    /** The declared ones, and a site for each of Sulu's webspaces. */
    readonly trees: DeclaredTree[],
    readonly extensions: Extensions,
    readonly warnings: string[],
  ) {}

  /** Those that a site's pages can name, for its menus. */
  navigationContextsOf(site: string): string[] {
    const declared = Object.values(this.extensions.menus).flatMap((menu) =>
      'context' in menu ? [menu.context] : [],
    );
    return [...new Set([...this.schema.navigationContextsOf(site), ...declared])];
  }
}

export class ProjectError extends Error {
  static of(folder: string, errors: Finding[]): ProjectError {
    const lines = errors.map((error) => `  ${formatFinding(error)}`);
    return new ProjectError(`The project in ${folder} is not valid:\n${lines.join('\n')}`);
  }
}
