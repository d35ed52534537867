import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Redis } from 'ioredis';
import { z } from 'zod';
import { Config, Lifetime, Logger, messageOf } from '#platform';
import { Project } from '#project';
import { Catalog } from '#read-model';
import { type Entry, Twig, filesIn } from '#templates';
import { addHelpers } from './helpers.js';
import type { View } from './view.js';

const BUILT_IN = fileURLToPath(new URL('../../../../../theme', import.meta.url));

const messages = z.record(z.string(), z.union([z.string(), z.record(z.string(), z.string())]));
export type Messages = z.infer<typeof messages>;

export interface Asset {
  path: string;
  version: string;
}

/** The project's templates, translations and assets, over the built-in ones. */
@Injectable()
export class Theme implements OnModuleInit {
  twig = new Twig<View>(new Map());
  /** By locale. */
  translations = new Map<string, Messages>();
  assets = new Map<string, Asset>();
  private stamp = '';

  constructor(
    private readonly project: Project,
    private readonly config: Config,
    private readonly lifetime: Lifetime,
    private readonly logger: Logger,
    private readonly redis: Redis,
  ) {}

  async onModuleInit(): Promise<void> {
    await this.load();
    if (!(this.config.env.COPPICE_RELOAD_TEMPLATES ?? this.config.embedded)) return;
    const reload = async (): Promise<void> => {
      if (await this.load()) await new Catalog(this.redis).touch();
    };
    // Looking is surer than watching, since editors save by replacing a file.
    this.lifetime.poll('Reloading templates', 500, reload);
    // The request that ends a rest waits for this.
    this.lifetime.activity.onWake(reload);
  }

  /** False if nothing has changed. */
  private async load(): Promise<boolean> {
    const both = (name: string): Promise<[string, Entry][][]> =>
      Promise.all(
        [BUILT_IN, this.project.folder].map(async (folder) => [
          ...(await filesIn(join(folder, name))),
        ]),
      );
    const [templates, translations, assets] = await Promise.all([
      both('templates'),
      both('translations'),
      both('assets'),
    ]);
    const stamp = JSON.stringify([templates, translations, assets]);
    if (stamp === this.stamp) return false;

    const byName = (templates[0] ?? []).map(
      ([name, entry]) => [`@coppice/${name}`, entry] as const,
    );
    const twig = new Twig<View>(new Map([...byName, ...templates.flat()]));
    addHelpers(twig);
    const versioned = new Map<string, Asset>();
    for (const [name, { path }] of assets.flat())
      versioned.set(name, {
        path,
        version: createHash('sha1')
          .update(await readFile(path))
          .digest('hex')
          .slice(0, 10),
      });
    [this.twig, this.assets, this.translations, this.stamp] = [
      twig,
      versioned,
      await this.merged(translations.flat()),
      stamp,
    ];
    return true;
  }

  private async merged(files: [string, Entry][]): Promise<Map<string, Messages>> {
    const byLocale = new Map<string, Messages>();
    for (const [name, { path }] of files.filter(([each]) => each.endsWith('.json'))) {
      const locale = name.slice(0, -'.json'.length);
      try {
        byLocale.set(locale, {
          ...byLocale.get(locale),
          ...messages.parse(JSON.parse(await readFile(path, 'utf8'))),
        });
      } catch (error) {
        this.logger.warn(
          `translations/${name} is not an object of texts, and is left out: ${messageOf(error)}`,
        );
      }
    }
    return byLocale;
  }
}
