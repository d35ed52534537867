import type { OutgoingHttpHeaders } from 'node:http';
import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type DeliveryQuery,
  MEDIA_ROUTES,
  MEDIA_TREE,
  type MediaQuery,
  NotFound,
  deliveryQuery,
  fileUrl,
  mediaQuery,
  versionOf,
} from '#contracts';
import {
  Delivery,
  type MediaFile,
  NO_STORE,
  type Visit,
  cachingHeaders,
  fileOf,
  findNode,
  renditionOf,
  renditionUrl,
  treeNamed,
} from '#delivery';
import { Answers, Public } from '#platform';
import { Project } from '#project';
import { MediaStore } from '../store.js';
import { Renditions, type Wanted } from './renditions.js';
import { sendBytes } from './send-bytes.js';

interface Asked {
  id: string;
  version?: string;
  format?: string;
  type?: string;
}

const IMMUTABLE = 'public, max-age=31536000, immutable';

/** A file is served while its node can be seen, so the trash and realms cover it. */
@ApiTags('delivery')
@Public()
@Controller('media')
export class FilesController {
  constructor(
    private readonly delivery: Delivery,
    private readonly renditions: Renditions,
    private readonly store: MediaStore,
    private readonly project: Project,
  ) {}

  @Get(MEDIA_ROUTES.current)
  @Answers(302, "Go to a file's present URL, or that of a rendition")
  current(
    @Param('id') id: string,
    @Query({ schema: mediaQuery }) query: MediaQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, { id, format: query.format, type: query.type });
  }

  @Get(MEDIA_ROUTES.original)
  @Answers(200, 'Read a file, or a range of it')
  original(
    @Param('id') id: string,
    @Param('version') version: string,
    @Param('name') _name: string,
    @Query({ schema: deliveryQuery }) query: DeliveryQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, { id, version });
  }

  @Get(MEDIA_ROUTES.rendition)
  @Answers(200, 'Read a rendition of an image; the name ends in .webp, .avif, .jpg or .png')
  rendition(
    @Param('id') id: string,
    @Param('version') version: string,
    @Param('format') format: string,
    @Param('name') name: string,
    @Query({ schema: deliveryQuery }) query: DeliveryQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, { id, version, format, type: name.split('.').at(-1) });
  }

  private async serve(reply: FastifyReply, query: DeliveryQuery, asked: Asked): Promise<void> {
    const { id, format } = asked;
    const [file, visit] = await this.delivery.visit(
      reply,
      query,
      treeNamed(MEDIA_TREE, 'own tree'),
      async (visit) => {
        const file = fileOf(await findNode(visit, id, { bodies: true }, visit.locale(false)));
        if (!file) throw new NotFound('There is no such file.');
        return [file, visit] as const;
      },
    );
    const wanted = format === undefined ? undefined : this.wanted(file, format, asked.type);
    const version = wanted?.version ?? versionOf(file);

    if (asked.version !== version) {
      const url = wanted
        ? renditionUrl(id, file, format ?? '', wanted, wanted.type)
        : fileUrl(id, file);
      const search = /\?.*/.exec(reply.request.url)?.[0] ?? '';
      await reply.headers(cachingOf(visit, query)).redirect(url + search, 302);
      return;
    }
    const stored = await (wanted
      ? this.renditions.of(file, wanted)
      : this.renditions.original(file));
    await sendBytes(reply, {
      name: wanted ? `${file.name.replace(/(?<=.)\.[^.]*$/, '')}.${wanted.type}` : file.name,
      mimeType: wanted ? `image/${wanted.type.replace('jpg', 'jpeg')}` : file.mimeType,
      size: stored.length,
      // Two replicas may each have made a rendition, and a range must not mix them.
      etag: `"${stored._id.toHexString()}"`,
      caching: cachingOf(visit, query, IMMUTABLE),
      open: (range) => this.store.read(stored, range),
    });
  }

  private wanted(file: MediaFile, name: string, ending: string | undefined): Wanted {
    const { imageFormats } = this.project.extensions;
    const format = Object.hasOwn(imageFormats, name) ? imageFormats[name] : undefined;
    if (!format)
      throw new NotFound(`The format is not one of: ${Object.keys(imageFormats).join(', ')}.`);
    const type = mediaQuery.shape.type.safeParse(ending).data;
    if (!type) throw new NotFound('A rendition ends in .webp, .avif, .jpg or .png.');
    const rendition = renditionOf(file, format);
    if (!rendition) throw new NotFound('This file is no image that has renditions.');
    return { ...rendition, type, quality: format.quality };
  }
}

/** Tagged, so that a proxy drops a file that is trashed or protected. */
function cachingOf(
  visit: Visit,
  { minRevision }: DeliveryQuery,
  control?: string,
): OutgoingHttpHeaders {
  return minRevision && !visit.isPrivate ? NO_STORE : cachingHeaders(visit, { control });
}
