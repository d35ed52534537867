import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Controller, Param, Post, Put, Query, Res, applyDecorators } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { v7 as uuid } from 'uuid';
import { Actor, AdminApi, NeedsInTree, type Principal } from '#access';
import {
  MEDIA_TREE,
  Problem,
  REVISION_HEADER,
  type StoredFile,
  type Upload,
  type UploadQuery,
  fileUrl,
  nodeAnswer,
  nodeId,
  parseInput,
  replaceFileQuery,
  revisionToken,
  uploadQuery,
} from '#contracts';
import { Revisions } from '#delivery';
import { Answers, Config, STREAMED_BODY, isOutage } from '#platform';
import { MediaStore } from '../store.js';
import { identify } from './identify.js';
import { receive } from './receive.js';
import { Uploads } from './uploads.js';

function TakesFile(): MethodDecorator {
  return applyDecorators(
    RouteConfig(STREAMED_BODY),
    ApiConsumes('application/octet-stream', 'multipart/form-data'),
    ApiBody({ schema: { type: 'string', format: 'binary' } }),
  );
}

/** All else about a file is done to its node, in the tree `media`. */
@AdminApi('media')
@Controller('admin/api/media')
export class UploadsController {
  constructor(
    private readonly uploads: Uploads,
    private readonly revisions: Revisions,
    private readonly config: Config,
  ) {}

  @Post()
  @NeedsInTree('add', MEDIA_TREE)
  @TakesFile()
  @Answers(201, 'Upload the file in the body; 202 with its id if its node is late', nodeAnswer)
  upload(
    @Actor() actor: Principal,
    @Query({ schema: uploadQuery }) query: UploadQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    return this.take(actor, query, reply, { nodeId: query.id ?? uuid(), replaces: false });
  }

  @Put(':id/file')
  @NeedsInTree('edit', MEDIA_TREE)
  @TakesFile()
  @Answers(200, 'Replace the bytes of a file, wherever it is used', nodeAnswer)
  replace(
    @Actor() actor: Principal,
    @Param('id', { schema: nodeId }) id: string,
    @Query({ schema: replaceFileQuery }) query: UploadQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    return this.take(actor, query, reply, { nodeId: id, replaces: true });
  }

  private async take(
    actor: Principal,
    query: UploadQuery,
    reply: FastifyReply,
    target: Pick<Upload, 'nodeId' | 'replaces'>,
  ): Promise<object> {
    const { COPPICE_MAX_UPLOAD_BYTES: maxBytes, COPPICE_MAX_IMAGE_PIXELS: maxPixels } =
      this.config.env;
    // A file's type and size in pixels can be told from a file, but not from a stream.
    const folder = await mkdtemp(join(tmpdir(), 'coppice-upload-'));
    try {
      const path = join(folder, 'file');
      const { form, ...bytes } = await receive(reply.request.raw, path, maxBytes);
      const { name: given = '', ...asked } = parseInput(uploadQuery, { ...form, ...query });
      const { extension, ...identity } = await identify(path, given, maxPixels);
      const file = {
        id: MediaStore.newId(),
        name: nameOf(given, extension),
        ...bytes,
        ...identity,
      };
      const upload = { ...asked, ...target, file, actor: actor.name, by: actor.ref };
      return await this.answer(reply, upload, await this.uploads.add(upload, path));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  private async answer(
    reply: FastifyReply,
    { nodeId: id, file }: { nodeId: string; file: StoredFile },
    settled: Awaited<ReturnType<Uploads['add']>>,
  ): Promise<object> {
    if (settled?.problem) throw Problem.from(settled.problem);
    if (!settled) {
      reply.status(202);
      return { id, url: fileUrl(id, file) };
    }
    // So that its URL answers at once, unless the projector is away.
    await this.revisions
      .after(revisionToken.parse(settled.revision), () => Promise.resolve())
      .catch((error: unknown) => {
        if (!isOutage(error)) throw error;
      });
    reply.header(REVISION_HEADER, settled.revision);
    return { ...settled.node, url: fileUrl(id, file) };
  }
}

/** One segment of a URL, and nothing that could disguise its ending. */
function nameOf(given: string, extension: string): string {
  const name = given
    .replace(/^.*[/\\]|[\p{Cc}\p{Bidi_Control}]/gsu, '')
    .normalize()
    .trim();
  return /^\.*$/.test(name) ? `file.${extension}` : name;
}
