import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import {
  Controller,
  Get,
  Inject,
  Put,
  Query,
  Req,
  StreamableFile,
  type Type,
} from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Redis } from 'ioredis';
import { Actor, AdminApi, NeedsAdministrator, type Principal } from '#access';
import {
  type BackedUp,
  type BackupLine,
  type BackupQuery,
  Problem,
  type RestoreAnswer,
  type RestoreQuery,
  backupQuery,
  restoreAnswer,
  restoreQuery,
} from '#contracts';
import { Answers, STREAMED_BODY } from '#platform';
import { Catalog } from '#read-model';
import { BackupPart } from './backup-part.js';
import { dump } from './dump.js';
import { load } from './load.js';

/** The routes for a service's part of a backup. Its module provides the `BackupPart`. */
export function backupController(service: BackedUp): Type {
  @AdminApi('backup')
  @Controller(`admin/api/backup/${service}`)
  class BackupController {
    constructor(
      @Inject(BackupPart) private readonly part: BackupPart,
      private readonly redis: Redis,
    ) {}

    @Get()
    @NeedsAdministrator()
    @RouteConfig({ audited: { resource: service, action: 'backup' } })
    @Answers(200, `The part "${service}" of a backup, as JSON Lines`)
    dump(@Query({ schema: backupQuery }) { at }: BackupQuery): StreamableFile {
      const lines = Readable.from(asText(dump(service, this.part, at)), { objectMode: false });
      return new StreamableFile(lines, { type: 'application/jsonl' });
    }

    @Put()
    @NeedsAdministrator()
    @RouteConfig({ ...STREAMED_BODY, audited: { resource: service, action: 'restore' } })
    @ApiConsumes('application/octet-stream')
    @ApiBody({ schema: { type: 'string', format: 'binary' } })
    @Answers(200, 'Load that part into a platform that has been cleared', restoreAnswer)
    async load(
      @Actor() actor: Principal,
      @Query({ schema: restoreQuery }) { check }: RestoreQuery,
      @Req() { raw }: FastifyRequest,
    ): Promise<RestoreAnswer> {
      try {
        if (!check) await requireNoTrees(this.redis);
        const documents = await load(service, this.part, createInterface({ input: raw }), check);
        return { documents, ...(check ? {} : await this.part.resume?.(actor)) };
      } finally {
        // The sender reads a refusal only once it has got rid of the rest.
        raw.resume();
      }
    }
  }
  return Object.defineProperty(BackupController, 'name', { value: `${service}Backup` });
}

async function* asText(lines: AsyncIterable<BackupLine>): AsyncGenerator<string> {
  for await (const line of lines) yield `${JSON.stringify(line)}\n`;
}

/** While any page is served, its realms and media must stay. */
async function requireNoTrees(redis: Redis): Promise<void> {
  const { complete, trees } = await new Catalog(redis).read();
  if (complete && [...trees.values()].every(({ settings }) => settings?.deleted)) return;
  throw new Problem(
    409,
    'not-cleared',
    'Trees are being served. POST /backup/content/clear comes first.',
  );
}
