import { createReadStream, existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { Principal } from '#access';
import { type CreateTreeInput, MEDIA_TREE, Problem, SETTINGS_TREE } from '#contracts';
import { ConfigError, Health, Logger } from '#platform';
import { Project } from '#project';
import { ImportJob } from '../imports/import-job.js';
import { ContentStore } from '../store/content-store.js';
import type { TreeDoc } from '../store/documents.js';
import { Trees } from '../trees/trees.js';

const PROJECT_ACTOR = Principal.trusted('project');

/** Creates the trees that the project declares. One that exists belongs to its editors. */
@Injectable()
export class ProjectTrees implements OnModuleInit {
  private readonly turn = new Mutex();

  constructor(
    private readonly project: Project,
    private readonly trees: Trees,
    private readonly imports: ImportJob,
    private readonly store: ContentStore,
    private readonly health: Health,
    private readonly logger: Logger,
  ) {}

  async onModuleInit(): Promise<void> {
    const existing = await this.trees.all();
    for (const { seed, ...tree } of this.project.trees) {
      const stored = existing.find(({ _id }) => _id === tree.key);
      if (stored && !(await this.awaitsSeed(stored))) continue;
      const files = Object.entries(seed).map(
        ([locale, path]) => [locale, resolve(this.project.folder, path)] as const,
      );
      const missing = files.find(([, path]) => !existsSync(path));
      if (missing)
        throw new ConfigError(`The seed of the tree "${tree.key}" is missing: ${missing[1]}`);
      if (!stored && !(await this.create(tree))) continue;
      for (const [locale, path] of files) {
        const query = { locale, publish: true };
        await this.imports.start(PROJECT_ACTOR, tree.key, query, createReadStream(path));
      }
    }
    await this.alignCollections();
    // Also those that an earlier start has left unfinished.
    const seeding = await this.store.jobs.distinct('_id', {
      actor: PROJECT_ACTOR.name,
      state: 'running',
    });
    this.health.add('seeds', () => this.checkSeeds(seeding));
  }

  /** A collection that names no locales has those of all the sites, and never loses one. */
  alignCollections(): Promise<void> {
    return this.turn.runExclusive(async () => {
      const all = await this.trees.all();
      const ofSites = all.flatMap(({ settings }) =>
        settings.kind === 'site' ? settings.locales : [],
      );
      const { collections, settings } = this.project.schema;
      const hasSettings = settings.global.properties.length + settings.site.properties.length > 0;
      const wanted = [
        ...collections.values(),
        ...(hasSettings ? [{ key: SETTINGS_TREE, name: 'Settings', locales: null }] : []),
      ];

      for (const { key, name, locales: declared } of wanted) {
        const stored = all.find(({ _id }) => _id === key)?.settings;
        const locales = distinct([...(stored?.locales ?? []), ...(declared ?? ofSites)]);
        const [first = 'en', ...others] = locales;
        // A file that nobody has translated is still needed by the pages of every locale.
        const fallbacks = Object.fromEntries(
          key === MEDIA_TREE ? others.map((locale) => [locale, first]) : [],
        );
        if (!stored)
          await this.create({
            key,
            name,
            kind: 'collection',
            locales: [first, ...others],
            hosts: [],
            fallbacks,
          });
        else if (stored.kind === 'collection' && locales.length > stored.locales.length) {
          await this.trees.update(PROJECT_ACTOR, key, {
            locales,
            fallbacks: { ...fallbacks, ...stored.fallbacks },
          });
        }
      }
    });
  }

  /** Its seed was refused, or a kill came before it. */
  private async awaitsSeed({ nodeCount, settings: { rootId } }: TreeDoc): Promise<boolean> {
    const seeded = { rootId, actor: PROJECT_ACTOR.name, state: { $ne: 'failed' } } as const;
    return nodeCount === 1 && !(await this.store.jobs.exists(seeded));
  }

  /** False if another replica was first. */
  private async create(tree: CreateTreeInput): Promise<boolean> {
    try {
      await this.trees.create(PROJECT_ACTOR, tree);
      return true;
    } catch (error) {
      if (error instanceof Problem && error.kind === 'tree-exists') return false;
      throw error;
    }
  }

  private async checkSeeds(ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    const jobs = await this.store.jobs.find({ _id: { $in: ids } }).lean();
    if (jobs.some(({ state }) => state === 'running')) throw new Error('Are being imported');
    for (const { tree, params, error } of jobs) {
      const file = this.project.trees.find(({ key }) => key === tree)?.seed[
        (params as { locale: string }).locale
      ];
      if (error) this.logger.warn(`The seed ${file} of "${tree}" was refused: ${error.detail}`);
    }
    ids.length = 0;
  }
}

/** Locales that differ only in case would share a prefix. */
function distinct(locales: string[]): string[] {
  return locales.filter(
    (locale, n) => locales.findIndex((other) => other.toLowerCase() === locale.toLowerCase()) === n,
  );
}
