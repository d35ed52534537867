import { Body, Controller, Get, Headers, Param, Put, Query } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import { Actor, Needs, Principal } from '#access';
import {
  GLOBAL_SETTINGS_KEY,
  type LocaleQuery,
  NotFound,
  SETTINGS_TREE,
  type SaveQuery,
  type SettingsAnswer,
  type SettingsInput,
  localeQuery,
  saveQuery,
  settingsAnswer,
  settingsInput,
  siteSettingsKey,
} from '#contracts';
import { Answers } from '#platform';
import { Project } from '#project';
import { sharedNames } from '../fields/shared-fields.js';
import { hashIn, hashOf, requireFresh } from '../nodes/edit-hash.js';
import { blankChild } from '../nodes/new-node.js';
import { saveNode } from '../nodes/save-node.js';
import type { NodeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import { ContentApi, type Written } from '../written.js';

interface Scope {
  type: 'global' | 'site';
  key: string;
  title: string;
  defaultLocale?: string;
  allow: (permission: 'view' | 'edit', locale: string) => void;
}

const ROUTES = ['settings', 'trees/:tree/settings'];

/** Settings are nodes that are published with each save, so they have locales and a history too. */
@ContentApi('settings')
@Controller('admin/api')
export class SettingsController {
  constructor(
    private readonly commands: TreeCommands,
    private readonly project: Project,
  ) {}

  @Get(ROUTES)
  @Needs('settings', 'view')
  @Answers(200, 'Read the global settings, or those of a site', settingsAnswer)
  async read(
    @Actor() actor: Principal,
    @Param() { tree }: { tree?: string },
    @Query({ schema: localeQuery }) query: LocaleQuery,
  ): Promise<SettingsAnswer> {
    const scope = await this.scopeOf(actor, tree);
    return this.commands.read(SETTINGS_TREE, actor, async (settings) => {
      const locale = settings.locale(query.locale ?? scope.defaultLocale);
      scope.allow('view', locale);
      return answerOf(await settings.byKey(scope.key), locale);
    });
  }

  @Put(ROUTES)
  @Needs('settings', 'edit')
  @ApiHeader({ name: 'if-match', required: false })
  @Answers(200, 'Save the settings that the body names; they apply at once', settingsAnswer)
  async save(
    @Actor() actor: Principal,
    @Param() { tree }: { tree?: string },
    @Query({ schema: saveQuery.omit({ action: true }) }) query: SaveQuery,
    @Body({ schema: settingsInput }) input: SettingsInput,
    @Headers('if-match') ifMatch?: string,
  ): Promise<Written<SettingsAnswer>> {
    const { type, key, title, defaultLocale, allow } = await this.scopeOf(actor, tree);
    return this.commands.run(SETTINGS_TREE, Principal.trusted(actor.name), async (edit) => {
      const locale = edit.locale(query.locale ?? defaultLocale);
      const isShared = sharedNames(edit.typeOf(type)).some((name) => name in input.fields);
      for (const at of isShared ? edit.tree.settings.locales : [locale]) allow('edit', at);
      allow('view', locale);
      const stored = await edit.byKey(key);
      if (stored && !query.force) requireFresh(stored, locale, hashIn(input, { ifMatch }));
      const node = stored ?? (await blankChild(edit, await edit.require(edit.rootId), type));
      const changes = { key, title, fields: input.fields };
      return answerOf(
        await saveNode(edit, stored, node, changes, { locale, action: 'publish' }),
        locale,
      );
    });
  }

  private async scopeOf(actor: Principal, site: string | undefined): Promise<Scope> {
    if (site !== undefined) actor.in(site).requireSomewhere('view');
    const type = site === undefined ? 'global' : 'site';
    if (this.project.schema.settings[type].properties.length === 0) {
      throw new NotFound(`The project declares no ${type} settings.`);
    }
    const inArea: Scope['allow'] = (permission, locale) =>
      actor.require('settings', permission, locale);
    if (site === undefined)
      return { type, key: GLOBAL_SETTINGS_KEY, title: 'Global settings', allow: inArea };
    const { kind, rootId, locales } = await this.commands.read(site, actor, ({ tree }) =>
      Promise.resolve(tree.settings),
    );
    if (kind !== 'site') throw new NotFound(`"${site}" is not a site.`);
    return {
      type,
      key: siteSettingsKey(rootId),
      title: `Settings of ${site}`,
      defaultLocale: locales[0],
      allow(permission, locale) {
        inArea(permission, locale);
        actor.in(site).require(permission, [rootId], [locale]);
      },
    };
  }
}

function answerOf(node: NodeDoc | null, locale: string): SettingsAnswer {
  return {
    locale,
    _hash: node ? hashOf(node) : 'none',
    fields: node?.translations[locale]?.working.fields ?? {},
  };
}
