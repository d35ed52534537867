import { existsSync, realpathSync, statSync } from 'node:fs';
import {
  DeclarationReader,
  Drafts,
  type Finding,
  Findings,
  type Summary,
  buildSchema,
  formatFinding,
  readSulu,
} from '#schema';
import { importConfig, parseConfig } from './config-file.js';
import { ConfigLocator } from './config-locator.js';
import { Project, ProjectError } from './project.js';
import { projectTrees } from './trees.js';

export interface ProjectReport {
  /** The types and lists that have no error. */
  types: Summary[];
  errors: Finding[];
  warnings: Finding[];
}

/** The project in a folder, or an empty one where nothing is declared. */
export async function loadProject(folder: string): Promise<Project> {
  const { project, report } = await read(folder);
  if (report.errors.length > 0) throw ProjectError.of(folder, report.errors);
  return project;
}

/** Says what a project declares and what is wrong with it. */
export async function checkProject(folder: string): Promise<ProjectReport> {
  return (await read(folder)).report;
}

async function read(folder: string): Promise<{ project: Project; report: ProjectReport }> {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new ProjectError(`There is no folder ${folder}.`);
  }
  // Stack traces, from which lines are taken, name real paths.
  const realFolder = realpathSync(folder);
  const findings = new Findings();
  const raw = await importConfig(realFolder, findings);
  const { locate } = new ConfigLocator(realFolder, raw);
  const config = parseConfig(raw, locate, findings);
  const { trees: declared, types, collections, settings, propertyTypes, ...extensions } = config;

  const drafts = new Drafts();
  new DeclarationReader(drafts, findings, locate).read({ types, collections, settings });
  readSulu(realFolder, drafts, findings);
  const { schema, summaries } = buildSchema(drafts, propertyTypes, findings);
  const trees = projectTrees(declared, drafts.webspaces, { schema, findings, locate });

  const { errors, warnings } = findings;
  return {
    project: new Project(folder, schema, trees, extensions, warnings.map(formatFinding)),
    report: { types: summaries, errors, warnings },
  };
}
